import { ownersOf } from '../../games/players';
import { Random } from '../../math/random';
import { range } from '../../math/vectors';
import type { Scorer } from '../../models/model';
import type { Rows } from '../../models/rows';
import { DEFAULTS, type Options, type Scale } from '../../protocol/options';
import type { ExplainSummary } from '../../protocol/results';
import { checkFinite } from '../finite';
import { checkScale, chooseOutput } from '../quantity';
import type { Setup } from '../setup';
import { findShortcut, type Shortcut } from './shortcut';

/** What is to be explained, and against what. It is the same for every row. */
export interface Question {
  setup: Setup;
  output: number;
  scale: Scale;
  scorer: Scorer;
  seed: number;
  /** The player that each column belongs to. */
  owners: Int32Array;
  background: Rows;
  backgroundScores: Float64Array;
  backgroundOrigin: ExplainSummary['background'];
  /** The model's trees and linear terms, if they give exact values on this scale. */
  shortcut: Shortcut | undefined;
}

export async function poseQuestion(setup: Setup, options: Options): Promise<Question> {
  const { model } = setup;
  const { seed = DEFAULTS.seed, backgroundSize = DEFAULTS.backgroundSize } = options;
  const output = chooseOutput(model, options.class);
  checkScale(model, options.scale);
  const owners = ownersOf(setup.players);

  let scale = options.scale ?? 'output';
  let shortcut = await findShortcut(model, { output, scale }, owners);
  if (!shortcut && !options.scale && model.task === 'classification') {
    shortcut = await findShortcut(model, { output, scale: 'logit' }, owners);
    if (shortcut) scale = 'logit';
  }

  const source = setup.background ?? setup.data;
  const { name, rowCount } = source.table;
  const picks = setup.background ? range(rowCount) : new Random(seed).sample(rowCount, backgroundSize);
  const background = source.rows(picks);
  const scorer = model.scorer({ output, scale });
  const backgroundScores = checkFinite(await scorer.score(background), model, source, picks);
  const backgroundOrigin = { file: name, rows: picks.length, sampled: picks.length < rowCount };
  return {
    setup,
    output,
    scale,
    scorer,
    seed,
    owners,
    background,
    backgroundScores,
    backgroundOrigin,
    shortcut,
  };
}
