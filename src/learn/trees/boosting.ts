import { Random } from '../../math/random';
import type { Rows } from '../../models/rows';
import type { Features } from './bins';
import { Grower, type GrownTree, type GrowthRules, rowsIn } from './grow';
import { LOSSES, type LossName } from './losses';
import { LEAST_PROGRESS, Scores } from './scores';
import { addPrediction, addPredictions, type Tree } from './tree';

export interface BoostingOptions extends Partial<GrowthRules> {
  loss: LossName;
  /** For the softmax loss. The default is one more than the largest label. */
  classCount?: number;
  /** The most trees to grow. */
  rounds?: number;
  learningRate?: number;
  /** Rows of weight zero are left out. */
  weights?: Float64Array;
  /** Scores to improve on, one run for each row. They are not part of the booster: add them to its scores. */
  startingScores?: Float64Array;
  /** Rows not to train on. The booster keeps the number of trees that does best on them. */
  heldOut?: ArrayLike<number>;
  /** How many rounds to go on without doing better on the held-out rows. */
  patience?: number;
  seed?: number;
  checkpoint?: () => Promise<void>;
}

export interface Booster {
  loss: LossName;
  /** The scores before any tree: one, or one for each class under the softmax loss. */
  base: Float64Array;
  trees: Tree[];
  /** Mean squared error or cross-entropy. NaN without held-out rows. */
  heldOutLoss: number;
}

/** Gradient boosting by Newton steps. With several classes each round grows one tree, which scores them all. */
export async function fitBoosting(
  features: Features,
  labels: Float64Array,
  options: BoostingOptions,
): Promise<Booster> {
  const {
    rounds = 100,
    learningRate = 0.1,
    patience = 10,
    depth = 6,
    leastLeafRows = 20,
    ridge = 1,
  } = options;
  const heldOut = new Int32Array(options.heldOut ?? []);
  const fit = new Scores(labels, options);
  const training = trainingRows(fit.weights, heldOut);
  const base = fit.start(training, options.startingScores);
  const columnsPerSplit = options.columnsPerSplit ?? Infinity;
  const grower = new Grower(features, fit.step, { depth, leastLeafRows, ridge, columnsPerSplit });
  const random = new Random(options.seed ?? 0);

  const trees: Tree[] = [];
  let best = { count: 0, loss: fit.meanLoss(heldOut) };
  const leastProgress = LEAST_PROGRESS * best.loss;
  while (trees.length < rounds && trees.length - best.count < patience) {
    fit.prepareStep(training);
    const grown = grower.grow(training.slice(), random);
    const tree = takeStep(fit, grown, learningRate, ridge);
    trees.push(tree);
    for (let at = 0; at < heldOut.length; at++) addPrediction(tree, features.rows, heldOut[at], fit.scores);
    const loss = fit.meanLoss(heldOut);
    if (Number.isNaN(loss) || loss < best.loss - leastProgress) best = { count: trees.length, loss };
    await options.checkpoint?.();
  }
  return { loss: options.loss, base, trees: trees.slice(0, best.count), heldOutLoss: best.loss };
}

/** One run for each row: a prediction, log-odds, or each class's score before softmax. */
export function boostedScores({ base, trees }: Booster, rows: Rows): Float64Array {
  const scores = new Float64Array(rows.count * base.length).map((_, at) => base[at % base.length]);
  return addPredictions(trees, rows, scores);
}

/** One run for each row: a prediction, the probability of label 1, or each class's probability. */
export function predictBoosted(booster: Booster, rows: Rows): Float64Array {
  const scores = boostedScores(booster, rows);
  if (booster.loss === 'squared') return scores;
  const outputs = booster.base.length;
  for (let at = 0; at < scores.length; at += outputs)
    LOSSES[booster.loss].expect(scores.subarray(at, at + outputs));
  return scores;
}

function trainingRows(weights: Float64Array, heldOut: Int32Array): Int32Array {
  const isHeldOut = new Uint8Array(weights.length);
  for (const row of heldOut) isHeldOut[row] = 1;
  const rows = new Int32Array(weights.length);
  let count = 0;
  for (let row = 0; row < weights.length; row++) if (weights[row] > 0 && !isHeldOut[row]) rows[count++] = row;
  return rows.subarray(0, count);
}

/** The splits were chosen under the classes' mean curvature; a leaf's values use each class's own. */
function takeStep(fit: Scores, grown: GrownTree, learningRate: number, ridge: number): Tree {
  const { outputs, scores } = fit;
  const { columns, thresholds, lefts, missingRight, categories } = grown;
  const values = grown.values.map((value) => value * learningRate);
  columns.forEach((column, leaf) => {
    if (column >= 0) return;
    const rows = rowsIn(grown, leaf);
    for (let output = 0; output < outputs; output++) {
      if (outputs > 1) values[leaf * outputs + output] = learningRate * newtonStep(fit, rows, output, ridge);
      const value = values[leaf * outputs + output];
      for (let index = 0; index < rows.length; index++) scores[rows[index] * outputs + output] += value;
    }
  });
  return { columns, thresholds, lefts, missingRight, categories, outputs, values };
}

function newtonStep(
  { outputs, curvatures, step }: Scores,
  rows: Int32Array,
  output: number,
  ridge: number,
): number {
  let slope = 0;
  let curvature = ridge;
  for (let index = 0; index < rows.length; index++) {
    slope += step.weighted[rows[index] * outputs + output];
    curvature += curvatures[rows[index] * outputs + output];
  }
  return slope / (curvature || 1);
}
