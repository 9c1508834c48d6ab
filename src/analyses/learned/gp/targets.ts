import { Random } from '../../../math/random';
import { range } from '../../../math/vectors';
import { pickRows, type Rows, sliceRows } from '../../../models/rows';
import { InputError } from '../../../protocol/errors';
import { quote } from '../../../protocol/words';
import type { Question } from '../../explain/question';
import { checkFinite } from '../../setup/finite';
import type { Job } from '../../job';
import { type Labels, readLabels } from '../../setup/labels';
import type { Setup } from '../../setup/setup';
import { BACKGROUND, poolRows } from './pool';

/**
 * What a process learns: the labels, the model on the data, or the model on mixtures of two rows as well. The
 * marginal game asks about such mixtures, and the data alone says little of them where features are related.
 */
export type Teacher = 'labels' | 'model' | 'mixtures';

export interface Targets {
  /** In random order, but for the held-out ones, which come last. */
  rows: Rows;
  heldOutFrom: number;
  /** Where each stands in the data, or `BACKGROUND` or `MIXTURE`. */
  picks: number[];
  /** How many rows there were to choose from. */
  available: number;
  values: Float64Array;
  /** The values say whether a row is of the class, and the process is the log-odds of that. */
  isLogistic: boolean;
  name: string;
  warnings: string[];
}

export const MIXTURE = -1;

/** More would hardly change what a few hundred inducing points can hold. */
const MOST_ROWS = { labels: 10_000, model: 10_000, mixtures: 4000 };
const MIXTURES = { perRow: 5, enough: 2000 };
const HELD_OUT = { share: 0.2, most: 1000 };
const CHUNK = 1024;

export async function readTargets(question: Question, teacher: Teacher, job: Job): Promise<Targets> {
  const { setup, seed, output, scale } = question;
  const { model, data } = setup;
  const labels = teacher === 'labels' ? requireLabels(setup) : undefined;
  const random = new Random(seed, 1);
  const { rows, picks, available, labels: known } = poolRows(setup, labels, MOST_ROWS[teacher], random);
  const real = {
    rows,
    heldOutFrom: picks.length - Math.min(HELD_OUT.most, Math.round(HELD_OUT.share * picks.length)),
    picks,
    available,
    warnings: labels?.note ? [labels.note] : [],
  };
  if (labels) {
    const isClass = model.task === 'classification';
    const values = Float64Array.from(known, (label) => (isClass ? +(label === output) : label));
    return { ...real, values, isLogistic: isClass && scale === 'logit', name: 'the labels' };
  }
  // The question has checked the rows of a background file already.
  const values = checkFinite(await scoreRows(question, rows, job), model, data, picks);
  const targets = { ...real, values, isLogistic: false, name: "the model's predictions" };
  return teacher === 'mixtures' ? withMixtures(targets, question, random, job) : targets;
}

function requireLabels(setup: Setup): Labels {
  const { target, data, model } = setup;
  const labels = readLabels(setup);
  if (labels) return labels;
  throw new InputError(
    target
      ? `The target ${quote(target.name)} of ${data.table.name} holds no labels that suit ${model.name}. Choose another, or train on the model.`
      : 'Training on the labels needs a target. Name one with --target, or train on the model.',
  );
}

async function scoreRows({ scorer }: Question, rows: Rows, job: Job): Promise<Float64Array> {
  const scores = new Float64Array(rows.count);
  for (let start = 0; start < rows.count; start += CHUNK) {
    await job.checkpoint();
    scores.set(await scorer.score(sliceRows(rows, start, start + CHUNK)), start);
  }
  return scores;
}

/** Held-out mixtures are of held-out rows, and the others of the others. Half take from a background file. */
async function withMixtures(real: Targets, question: Question, random: Random, job: Job): Promise<Targets> {
  const { count, width, cells } = real.rows;
  const extra = Math.max(count, Math.min(MIXTURES.enough, MIXTURES.perRow * count));
  const sources = range(count + extra).map((at) => at % count);
  const isHeldOut = (at: number): boolean => sources[at] >= real.heldOutFrom;
  const rows = pickRows(real.rows, sources);
  const sides = [range(real.heldOutFrom), range(count).slice(real.heldOutFrom)].map((all) => ({
    all,
    background: all.filter((at) => real.picks[at] === BACKGROUND),
  }));
  for (let at = count; at < rows.count; at++) {
    const { all, background } = sides[+isHeldOut(at)];
    const partners = background.length > 0 && random.next() < 0.5 ? background : all;
    const other = partners[random.below(partners.length)];
    // Shapley's formula gives each size of coalition the same weight.
    const share = random.next();
    for (const { slots } of question.setup.players.filter(() => random.next() < share))
      for (const slot of slots) rows.cells[at * width + slot] = cells[other * width + slot];
  }
  const values = [...real.values, ...(await scoreRows(question, sliceRows(rows, count, rows.count), job))];

  const finite = random.shuffle(range(rows.count).filter((at) => Number.isFinite(values[at])));
  const known = finite.filter((at) => !isHeldOut(at));
  const order = [...known, ...finite.filter(isHeldOut)];
  return {
    ...real,
    rows: pickRows(rows, order),
    heldOutFrom: known.length,
    picks: order.map((at) => real.picks[at] ?? MIXTURE),
    values: Float64Array.from(order, (at) => values[at]),
  };
}
