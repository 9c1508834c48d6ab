import { cutText, type Span, withPieces } from '../../data/text-pieces';
import { distinctNames } from '../../models/pieces/reading';
import type { TextInput } from '../../models/pieces/text-input';
import { InputError } from '../../protocol/errors';
import { CUTS, FILLS, type PiecesSources } from '../../protocol/study/pieces-sources';
import { countOf, quote } from '../../protocol/words';
import { choiceFor, type Pieces } from './pieces';

/** No text has more characters than this for each token, so the rest of a huge one need not be looked at. */
const MOST_CHARACTERS_A_TOKEN = 30;
const LONGEST_NAME = 40;

/** `subject` names the text in messages. */
export function cutUpText(input: TextInput, text: string, subject: string, sources: PiecesSources): Pieces {
  const cut = choiceFor('text', 'pieces', CUTS.text, sources.pieces);
  const fill = choiceFor('text', 'fill', FILLS.text, sources.fill);
  const standIn = fill === 'mask' ? input.maskToken : '';
  if (standIn === undefined) throw new InputError('The tokenizer has no mask token. Use the fill "remove".');

  const end = endOfWhatFits(input, text);
  if (end === 0 && text !== '') {
    throw new InputError(
      `The first word of ${subject} takes more than the model's ${countOf(input.mostTokens, 'token')}. Choose another text.`,
    );
  }
  const seen = text.slice(0, end);
  const spans = cutText(seen, cut);
  const names = distinctNames(spans.map((span) => nameOf(seen, span)));
  const warning =
    `The model takes ${countOf(input.mostTokens, 'token')}, so it sees ${subject} only up to ` +
    `${quote(charactersOf(seen.slice(-LONGEST_NAME)).slice(-30).join('').trim())}: ${end.toLocaleString('en-US')} of its ${countOf(text.length, 'character')}.`;
  return {
    kind: 'text',
    where: {
      kind: 'text',
      cut,
      fill,
      text,
      ...(end < text.length && { truncatedAt: end }),
      places: spans.map((span, piece) => ({ name: names[piece], ...span })),
    },
    toExample: (present) => input.toExample(withPieces(seen, spans, present, standIn)),
    warnings: end < text.length ? [warning] : [],
  };
}

/** The text is cut once and after a whole word, so that removing words never brings later ones into view. */
function endOfWhatFits({ mostTokens, tokensOf }: TextInput, text: string): number {
  const start = text.slice(0, MOST_CHARACTERS_A_TOKEN * mostTokens);
  const fits = (end: number): boolean => tokensOf(text.slice(0, end)).length <= mostTokens;
  if (start === text && fits(text.length)) return text.length;
  const ends = [0, ...cutText(start, 'words').map(({ end }) => end)];
  let [low, high] = [0, ends.length];
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (fits(ends[middle])) low = middle;
    else high = middle;
  }
  return ends[low];
}

/** For one line of a message, which the text must not break, recolour or turn round. */
function charactersOf(text: string): string[] {
  return [...text.replace(/[\s\p{Cc}\p{Bidi_Control}]+/gu, ' ').trim()];
}

function nameOf(text: string, { start, end }: Span): string {
  const characters = charactersOf(text.slice(start, end));
  const isLong = characters.length > LONGEST_NAME;
  return isLong ? `${characters.slice(0, LONGEST_NAME - 1).join('')}…` : characters.join('');
}
