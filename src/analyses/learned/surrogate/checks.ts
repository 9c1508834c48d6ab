import { em1, em3 } from '../../../estimators/fastshap/errors';
import { mahalanobis, outlierCheck } from '../../../estimators/fastshap/outliers';
import { runPlans } from '../../../estimators/plans';
import { marginalGame } from '../../../games/marginal';
import { kernelMasks } from '../../../learn/amortised/masks';
import { meanMeasure } from '../../../math/metrics';
import { Random } from '../../../math/random';
import { mean, range } from '../../../math/vectors';
import { pickRows, type Rows } from '../../../models/rows';
import type { OutlierCheck, Reseeding, SurrogateChecks } from '../../../protocol/results/fastshap';
import type { Measure } from '../../../protocol/results/measure';
import type { Question } from '../../explain/question';
import { checkFiniteMixes } from '../../setup/finite';
import type { Job } from '../../job';
import { categoricalOf } from '../categorical';
import { type SurrogateScorer, surrogateScorer } from './stand-in';
import { learnsFromData, type SurrogateSettings } from './surrogate';

const JUDGED = { rows: 60, masks: 16 };
const BACKGROUND_SIZES = [1, 5, 20, 100, 300];
const CENTRE_ROWS = 2000;

/** How many trainings a check of seeds compares. */
export const ATTEMPTS = 3;

/** Sets the surrogate against the marginal game. With `isReseeded`, it is also trained again from other seeds. */
export async function checkSurrogate(
  question: Question,
  settings: SurrogateSettings,
  isReseeded: boolean,
  job: Job,
): Promise<SurrogateChecks> {
  const scorer = await surrogateScorer(question, settings, job);
  const { source, picks, details } = scorer.surrogate;
  const { backgroundPicks, background, setup } = question;
  const playerCount = setup.players.length;
  const rows = source.rows(details.heldOut.slice(0, JUDGED.rows));
  const predictions = await question.scorer.score(rows);
  const isHeldOut = new Set(details.heldOut);
  const taught = picks.filter((row) => !isHeldOut.has(row));
  const seen = range(background.count).filter(
    (at) => learnsFromData(setup) || !isHeldOut.has(backgroundPicks[at]),
  );
  const sizes = [...new Set(BACKGROUND_SIZES.map((size) => Math.min(size, seen.length)))];
  const random = new Random(question.seed, 9);

  const judged: { own: Float64Array; marginal: Float64Array[] }[] = [];
  for (const at of range(rows.count)) {
    job.progress(at, rows.count);
    const row = pickRows(rows, [at]);
    const masks = kernelMasks(JUDGED.masks, playerCount, random, false);
    const parts = random.shuffle(random.sample(seen.length, sizes.at(-1)!)).map((place) => seen[place]);
    judged.push({
      own: await scorer.guess(row, masks),
      marginal: await marginalWorths(question, row, masks, parts, sizes, job),
    });
  }
  const over = (term: (worths: (typeof judged)[number], prediction: number) => number): Measure =>
    meanMeasure(judged.map((worths, at) => term(worths, predictions[at])));

  const wholeOf = (own: SurrogateScorer): Promise<Float64Array> =>
    own.guess(rows, new Uint8Array(rows.count * playerCount).fill(1));
  const wholes = [await wholeOf(scorer)];
  for (const attempt of isReseeded ? range(ATTEMPTS).slice(1) : [])
    wholes.push(await wholeOf(await surrogateScorer(question, { ...settings, attempt }, job)));
  const errors = wholes.map((whole) => Array.from(whole, (worth, at) => Math.abs(worth - predictions[at])));
  return {
    rows: rows.count,
    em3: over(({ own }, prediction) => em3(own, prediction)),
    gapToMarginal: over(({ own, marginal }) => em1(own, marginal.at(-1)!)),
    marginal: sizes.map((backgroundRows, size) => ({
      backgroundRows,
      em1: over(({ marginal }) => em1(marginal[size], marginal.at(-1)!)),
      em3: over(({ marginal }, prediction) => em3(marginal[size], prediction)),
    })),
    advantage: over(
      ({ own, marginal }, prediction) => em3(marginal.at(-1)!, prediction) - em3(own, prediction),
    ),
    outliers: checkOutliers(
      question,
      rows,
      source.rows(random.shuffle(taught).slice(0, CENTRE_ROWS)),
      errors[0],
    ),
    seeds: isReseeded ? reseedingOf(wholes, errors) : undefined,
  };
}

export function checkOutliers(
  question: Question,
  rows: Rows,
  seen: Rows,
  errors: number[],
): OutlierCheck | undefined {
  return outlierCheck(mahalanobis(rows, seen, categoricalOf(question, seen)), errors);
}

function reseedingOf(wholes: Float64Array[], errors: number[][]): Reseeding {
  const centre = wholes[0].map((_, at) => mean(wholes.map((whole) => whole[at])));
  return { errors, spread: mean(wholes.map((whole) => em1(whole, centre))) };
}

/** For each size, the masks' mean worths against that many of `parts`, which are background rows. */
async function marginalWorths(
  question: Question,
  row: Rows,
  masks: Uint8Array,
  parts: number[],
  sizes: number[],
  job: Job,
): Promise<Float64Array[]> {
  const playerCount = question.setup.players.length;
  const score = async (rows: Rows): Promise<Float64Array> =>
    checkFiniteMixes(await question.scorer.score(rows), question.setup);
  const game = await marginalGame({ ...question, playerCount, score }, row);
  const totals = new Float64Array(JUDGED.masks);
  const means: Float64Array[] = [];
  const plans = parts.map((part, before) => ({
    part,
    size: JUDGED.masks,
    write: (members: Uint8Array) => members.set(masks),
    read(worths: Float64Array) {
      worths.forEach((worth, at) => (totals[at] += worth));
      if (sizes.includes(before + 1)) means.push(totals.map((total) => total / (before + 1)));
    },
  }));
  await runPlans(game, plans, job.checkpoint);
  return means;
}
