import { distinctRows } from '../../learn/columns';
import { fitLogistic, fitRidge, predictLinear } from '../../learn/linear/fit';
import { binFeatures } from '../../learn/trees/bins';
import { type BoostingOptions, fitBoosting, predictBoosted } from '../../learn/trees/boosting';
import { lossFor } from '../../learn/trees/losses';
import { Random } from '../../math/random';
import { indexOfLargest, mean, range, varianceOf } from '../../math/vectors';
import { twoClasses } from '../../models/links';
import { emptyRows, pickRows, type Rows } from '../../models/rows';
import type { Family, FitOptions, Inputs } from './mechanism';

/** What to predict: numbers, with one output, or classes counted from 0, with an output each. */
export interface Target {
  labels: Float64Array;
  outputs: number;
}

type Predict = (rows: Rows) => Float64Array;

export interface Regression {
  family: Family;
  /** One run for each row: the mean, or each class's probability. */
  predict: Predict;
  /** The same for the training rows, each from a fit that left it out. */
  outOfFold: Float64Array;
  logLikelihoods: Float64Array;
}

/** Fits to all rows but the held-out ones. The last call holds none out. */
type Learner = (heldOut: number[]) => Promise<Predict>;

const FOLDS = 3;
const TREES = { depth: 4, rounds: 200, learningRate: 0.15, patience: 8, leastLeafRows: 10 };
const BINS = 64;

export async function fitRegression(
  inputs: Inputs,
  target: Target,
  options: FitOptions,
): Promise<Regression> {
  const { mechanisms } = options;
  const families: Family[] =
    mechanisms === 'linear' || mechanisms === 'boosted' ? [mechanisms] : ['linear', 'boosted'];
  let best: (Omit<Regression, 'predict'> & { learn: Learner }) | undefined;
  for (const family of families) {
    const learn = LEARNERS[family](inputs, target, options);
    const scored = await crossValidate(learn, inputs.rows, target, options.seed);
    if (!best || isClearlyBetter(scored.logLikelihoods, best.logLikelihoods))
      best = { family, learn, ...scored };
  }
  const { learn, ...chosen } = best!;
  return { ...chosen, predict: oncePerDistinctRow(await learn([]), target.outputs) };
}

/** Each row's held-out log-likelihood under a fit without inputs. */
export async function baselineLogLikelihoods(target: Target, options: FitOptions): Promise<Float64Array> {
  const rows = emptyRows(target.labels.length, 0);
  const learn = LEARNERS.linear({ rows, categorical: [] }, target, options);
  return (await crossValidate(learn, rows, target, options.seed)).logLikelihoods;
}

/** R² for numbers, accuracy for classes. */
export function heldOutScore(
  { outOfFold }: Pick<Regression, 'outOfFold'>,
  { labels, outputs }: Target,
): number {
  if (outputs > 1) {
    const guessOf = (row: number): number =>
      indexOfLargest(outOfFold.subarray(row * outputs, (row + 1) * outputs));
    return mean(labels.map((label, row) => Number(guessOf(row) === label)));
  }
  return 1 - mean(labels.map((label, row) => (label - outOfFold[row]) ** 2)) / varianceOf(labels);
}

const LEARNERS: Record<Family, (inputs: Inputs, target: Target, options: FitOptions) => Learner> = {
  linear:
    ({ rows, categorical }, { labels, outputs }, { checkpoint }) =>
    async (heldOut) => {
      const excluded = new Set(heldOut);
      const kept = range(rows.count).filter((row) => !excluded.has(row));
      const [keptRows, keptLabels] = [pickRows(rows, kept), new Float64Array(kept.map((row) => labels[row]))];
      const model = await (outputs > 1
        ? fitLogistic(keptRows, keptLabels, outputs, { categorical, checkpoint })
        : fitRidge(keptRows, keptLabels, { categorical, checkpoint }));
      return (some) => predictLinear(model, some);
    },

  boosted: ({ rows, categorical }, { labels, outputs }, { checkpoint }) => {
    const features = binFeatures(rows, categorical, BINS);
    const options: BoostingOptions = { ...TREES, loss: lossFor(outputs), classCount: outputs, checkpoint };
    const treeCounts: number[] = [];
    return async (heldOut) => {
      // With no rows to stop on, the last fit grows as many trees as the folds did.
      const rounds = heldOut.length > 0 ? TREES.rounds : Math.ceil(mean(treeCounts));
      const booster = await fitBoosting(features, labels, { ...options, rounds, heldOut });
      treeCounts.push(booster.trees.length);
      return (some) =>
        outputs === 2 ? twoClasses(predictBoosted(booster, some), 1) : predictBoosted(booster, some);
    };
  },
};

async function crossValidate(
  learn: Learner,
  rows: Rows,
  target: Target,
  seed: number,
): Promise<Pick<Regression, 'outOfFold' | 'logLikelihoods'>> {
  const { labels, outputs } = target;
  const shuffled = new Random(seed).shuffle(range(rows.count));
  const outOfFold = new Float64Array(rows.count * outputs);
  for (let fold = 0; fold < Math.min(FOLDS, rows.count); fold++) {
    const heldOut = shuffled.filter((_, place) => place % FOLDS === fold);
    const predicted = (await learn(heldOut))(pickRows(rows, heldOut));
    predicted.forEach(
      (value, at) => (outOfFold[heldOut[Math.floor(at / outputs)] * outputs + (at % outputs)] = value),
    );
  }
  if (outputs > 1) {
    // A class that only one fold has is not held to be impossible.
    const least = 0.1 / (rows.count * outputs);
    return {
      outOfFold,
      logLikelihoods: labels.map((label, row) => Math.log(Math.max(outOfFold[row * outputs + label], least))),
    };
  }
  const squares = labels.map((label, row) => (label - outOfFold[row]) ** 2);
  // An exact copy of an input has no error, and would have no finite density.
  const variance = Math.max(mean(squares), 1e-12 * varianceOf(labels), Number.MIN_VALUE);
  return {
    outOfFold,
    logLikelihoods: squares.map((square) => -(Math.log(2 * Math.PI * variance) + square / variance) / 2),
  };
}

/** Better by more than a standard error. Trees stop on the folds that score them, which flatters them a little. */
function isClearlyBetter(challenger: Float64Array, holder: Float64Array): boolean {
  const gains = challenger.map((value, row) => value - holder[row]);
  return mean(gains) > Math.sqrt(varianceOf(gains) / gains.length);
}

/** Coalitions share their noise, so a node sees the same inputs in all that agree on its ancestors. */
function oncePerDistinctRow(predict: Predict, outputs: number): Predict {
  return (rows) => {
    const { numbers, firsts } = distinctRows(rows);
    const cells = predict(pickRows(rows, firsts));
    return pickRows({ count: firsts.length, width: outputs, cells }, numbers).cells;
  };
}
