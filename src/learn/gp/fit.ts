import type { Random } from '../../math/random';
import { deviationOf, indexOfLargest, mean, range } from '../../math/vectors';
import { clusterPoints } from './clusters';
import { basisAt, classify, makeBasis, type Prior, type Process, regress } from './process';
import type { Point, Space } from './space';
import { tune } from './tune';

export interface Lesson {
  space: Space;
  /** In random order. Those from `heldOutFrom` on take no part in the tuning. */
  points: Point[];
  targets: Float64Array;
  heldOutFrom: number;
  /** The targets are observed, and not a model's outputs. */
  isNoisy: boolean;
  /** The targets are 0 or 1, and the process is their log-odds. */
  isLogistic: boolean;
  inducingCount: number;
  random: Random;
}

/** All that is settled before a posterior is computed. */
export interface Hypothesis extends Prior {
  /** The variance of the targets' noise. Left out if they are 0 or 1, and the process is their log-odds. */
  noise?: number;
  /** How many rows the length scales were tuned on. */
  tunedOn: number;
}

export interface Learner extends Hypothesis {
  /** `basisAt` one of the lesson's points. */
  termsAt: (row: number) => Float64Array;
  /** The posterior given some of the lesson's rows. */
  learn: (rows: number[], checkpoint: () => Promise<void>) => Promise<Process>;
}

/** Each step of the tuning costs the cube of this. */
const MOST_TUNING_ROWS = 400;
const MOST_CLUSTERED_ROWS = 4000;
/** The prior variances of the log-odds that are tried. */
const LOGISTIC_AMPLITUDES = [0.25, 1, 4, 16, 64];

/** Tunes the kernel and places the inducing points. Neither depends on a held-out row's target. */
export async function prepareLearner(lesson: Lesson, checkpoint: () => Promise<void>): Promise<Learner> {
  const { space, points, targets, heldOutFrom, isNoisy, isLogistic, inducingCount, random } = lesson;
  const tunedOn = Math.min(heldOutFrom, MOST_TUNING_ROWS);
  const known = targets.subarray(0, heldOutFrom);
  const [centre, deviation] = [mean(known), deviationOf(known) || 1];
  const standardised = known.slice(0, tunedOn).map((target) => (target - centre) / deviation);
  const tuned = await tune(space, points.slice(0, tunedOn), standardised, isNoisy, checkpoint);

  const candidates = points.slice(0, Math.max(MOST_CLUSTERED_ROWS, inducingCount));
  const clusters = await clusterPoints(tuned.kernel, candidates, inducingCount, random, checkpoint);
  const basis = makeBasis(
    tuned.kernel,
    clusters.map((cluster) => cluster.centre),
  );
  if (!isLogistic) {
    const [amplitude, noise] = [tuned.amplitude * deviation ** 2, tuned.noise * deviation ** 2];
    return learnerOf({ basis, centre, amplitude, noise, tunedOn }, lesson);
  }
  const share = (centre * heldOutFrom + 0.5) / (heldOutFrom + 1);
  const priors = LOGISTIC_AMPLITUDES.map((amplitude) => ({
    basis,
    centre: Math.log(share / (1 - share)),
    amplitude,
  }));
  const evidences = [];
  const tuning = {
    terms: range(tunedOn).map((row) => basisAt(basis, points[row])),
    targets: known.subarray(0, tunedOn),
  };
  for (const prior of priors) evidences.push((await classify(prior, tuning, checkpoint)).evidence);
  return learnerOf({ ...priors[indexOfLargest(evidences)], tunedOn }, lesson);
}

export function learnerOf(
  hypothesis: Hypothesis,
  { points, targets }: Pick<Lesson, 'points' | 'targets'>,
): Learner {
  const { basis, centre, amplitude, noise } = hypothesis;
  const prior = { basis, centre, amplitude };
  const kept = new Array<Float64Array | undefined>(points.length);
  const termsAt = (row: number): Float64Array => (kept[row] ??= basisAt(basis, points[row]));
  const learn: Learner['learn'] = async (rows, checkpoint) => {
    const terms: Float64Array[] = [];
    for (const row of rows) if (terms.push(termsAt(row)) % 64 === 0) await checkpoint();
    const examples = { terms, targets: Float64Array.from(rows, (row) => targets[row]) };
    return noise === undefined
      ? classify(prior, examples, checkpoint)
      : regress(prior, noise, examples, checkpoint);
  };
  return { ...hypothesis, termsAt, learn };
}
