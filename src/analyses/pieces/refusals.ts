import path from 'node:path';
import { findSideFile } from '../../models/pieces/side-files';
import { InputError } from '../../protocol/errors';
import { isLimeMethod } from '../../protocol/options/lime';
import { isLearnedMethod } from '../../protocol/options/learned';
import type { Method, Study } from '../../protocol/options/options';
import { quote } from '../../protocol/words';
import { MASKING } from '../explain/lime/settings';

export const PIECES_COMMANDS = [
  'predict',
  'explain',
  'interactions',
  'stability',
  'faithfulness',
  'trust',
  'spectrum',
] as const;
export type PiecesCommand = (typeof PIECES_COMMANDS)[number];

/** The other learned explainers learn from the rows of a table. */
const LEARNED_FROM_PIECES: Method[] = ['shap-kl', 'harsanyinet'];

export function needsTable(cause: string): InputError {
  return new InputError(
    `${cause}, and this needs a table of features. For images and texts there are ${PIECES_COMMANDS.join(', ')}, and for images also acquire.`,
  );
}

/** A model of texts or images fails on a table with a complaint about columns, which would mislead. */
export function withModelHint(error: Error, model: string): Error {
  const hint = findSideFile(model, 'tokenizer.json')
    ? 'takes text, as the tokenizer beside it suggests, name the text column (--text-column)'
    : findSideFile(model, 'preprocessor_config.json') && 'takes images, give it a PNG or JPEG as the data';
  if (!hint || !(error instanceof InputError) || !error.message.includes(path.basename(model))) return error;
  return new InputError(`${error.message} If the model ${hint}.`);
}

/** Refuses what only means something for the columns of a table. */
export function checkForPieces({ options, background, graph, groups }: Study): void {
  const { game = 'marginal', asymmetric, outcome, method = 'auto' } = options;
  const unfit = [
    background !== undefined && 'a background',
    graph !== undefined && 'a causal graph',
    groups !== undefined && 'groups of columns',
    game !== 'marginal' && `the ${game} game`,
    asymmetric && 'asymmetric values',
    outcome && 'an outcome',
  ].find(Boolean);
  if (unfit) {
    throw new InputError(
      `An image or a text has no use for ${unfit}, because the fill alone says what an absent piece is. Leave that out.`,
    );
  }
  const needsColumns = isLimeMethod(method)
    ? !MASKING.includes(method)
    : isLearnedMethod(method) && !LEARNED_FROM_PIECES.includes(method);
  if (needsColumns) {
    throw new InputError(
      `The method ${quote(method)} needs the columns of a table. For an image or a text, try "auto", "glime-binomial", "banzhaf" or "shap-kl".`,
    );
  }
}
