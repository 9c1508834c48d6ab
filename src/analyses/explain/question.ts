import { ownersOf } from '../../games/players/players';
import { Random } from '../../math/random';
import { range } from '../../math/vectors';
import type { Encoded } from '../../models/encode';
import type { Scorer } from '../../models/model';
import { pickRows, type Rows } from '../../models/rows';
import type { Scale } from '../../protocol/options/options';
import type { ExplainSummary } from '../../protocol/results/results';
import { Cache } from '../cache';
import { checkFinite } from '../setup/finite';
import { checkScale, chooseOutput } from '../setup/quantity';
import type { Setup } from '../setup/setup';
import { findShortcut, type Shortcut } from './shortcut';

/** What is to be explained, and against what. It is the same for every row and every game. */
export interface Question {
  setup: Setup;
  output: number;
  scale: Scale;
  scorer: Scorer;
  seed: number;
  /** The player that each column belongs to. */
  owners: Int32Array;
  background: Rows;
  /** Where those rows stand in their table. */
  backgroundPicks: number[];
  backgroundScores: Float64Array;
  backgroundOrigin: ExplainSummary['background'];
  /** The model's trees and linear terms, if they give exact marginal values on this scale. */
  shortcut: Shortcut | undefined;
  /** Set if the data was exchanged: the question as it was posed, which is the one that explainers learn from. */
  origin?: Question;
}

export interface Wording {
  class: string | undefined;
  scale: Scale | undefined;
  seed: number;
  backgroundSize: number;
}

const posed = new WeakMap<Setup, Cache<Question>>();

/** The same wording gives the same object while the setup lasts, so tables and fits can be kept with it. */
export function poseQuestion(setup: Setup, wording: Wording): Promise<Question> {
  const questions = posed.get(setup) ?? new Cache<Question>(6);
  posed.set(setup, questions);
  return questions.get(wording, () => pose(setup, wording));
}

/** The same question about the rows of another table. The background, and all that was fitted to it, stay. */
export function withData(question: Question, data: Encoded): Question {
  return { ...question, setup: { ...question.setup, data }, origin: question.origin ?? question };
}

/** The same question against other rows of the background's table. Nothing that was fitted carries over. */
export function withBackground(
  question: Question,
  other: Pick<Question, 'background' | 'backgroundPicks' | 'backgroundScores'>,
): Question {
  const { shortcut, backgroundOrigin: before } = question;
  const rows = other.background.count;
  return {
    ...question,
    ...other,
    backgroundOrigin: { ...before, rows, sampled: before.sampled || rows < before.rows },
    shortcut: shortcut && { ...shortcut, prepared: undefined },
  };
}

/** The same against some of its own background rows, by their places there. */
export function withPartOfBackground(question: Question, places: number[]): Question {
  const { background, backgroundPicks, backgroundScores } = question;
  return withBackground(question, {
    background: pickRows(background, places),
    backgroundPicks: places.map((at) => backgroundPicks[at]),
    backgroundScores: Float64Array.from(places, (at) => backgroundScores[at]),
  });
}

async function pose(setup: Setup, wording: Wording): Promise<Question> {
  const { model } = setup;
  const { seed, backgroundSize } = wording;
  const output = chooseOutput(model, wording.class);
  checkScale(model, wording.scale);
  const owners = ownersOf(setup.players);

  let scale = wording.scale ?? 'output';
  let shortcut = await findShortcut(model, { output, scale }, owners);
  if (!shortcut && !wording.scale && (model.task === 'classification' || model.hasLink)) {
    shortcut = await findShortcut(model, { output, scale: 'logit' }, owners);
    if (shortcut) scale = 'logit';
  }

  const source = setup.background ?? setup.data;
  const { name, rowCount } = source.table;
  const picks = setup.background ? range(rowCount) : new Random(seed).sample(rowCount, backgroundSize);
  const background = source.rows(picks);
  const scorer = model.scorer({ output, scale });
  return {
    setup,
    output,
    scale,
    scorer,
    seed,
    owners,
    background,
    backgroundPicks: picks,
    backgroundScores: checkFinite(await scorer.score(background), model, source, picks),
    backgroundOrigin: {
      file: name,
      rows: picks.length,
      sampled: picks.length < rowCount,
      ...(setup.pieces && { fill: setup.pieces.where.fill }),
    },
    shortcut,
  };
}
