import { binFeatures } from '../../learn/trees/bins';
import { type BoostingOptions, fitBoosting, predictBoosted } from '../../learn/trees/boosting';
import { makeFolds } from '../../math/folds';
import { emptyRows, pickRows, type Rows } from '../../models/rows';
import type { Subject } from './subject';

export interface Predictor {
  values: Float64Array;
  isCategory: boolean;
}

const FOLDS = 3;
/** Rarer categories would let the trees learn single rows by heart. */
const MOST_BINS = 48;

/**
 * Each row's prediction by boosted trees that never saw its label: a number, or with `classCount` each class's
 * probability.
 */
export async function predictOutOfFold(
  subject: Subject,
  predictors: Predictor[],
  labels: Float64Array,
  classCount = 0,
): Promise<Float64Array> {
  const count = labels.length;
  const rows = rowsOf(
    count,
    predictors.map(({ values }) => values),
  );
  await subject.checkpoint();
  const features = binFeatures(
    rows,
    predictors.map(({ isCategory }) => isCategory),
    MOST_BINS,
  );
  const width = classCount || 1;
  const options: BoostingOptions = {
    loss: classCount > 2 ? 'softmax' : classCount === 2 ? 'logistic' : 'squared',
    classCount,
    rounds: 60,
    learningRate: 0.2,
    depth: 4,
    patience: 6,
    leastLeafRows: Math.max(5, Math.min(20, Math.round(count / 50))),
    checkpoint: subject.checkpoint,
  };
  const predictions = new Float64Array(count * width);
  const random = subject.random('folds');
  for (const { training, heldOut } of makeFolds(count, FOLDS, random, classCount > 0 ? labels : undefined)) {
    await subject.checkpoint();
    const weights = new Float64Array(count);
    for (const row of training) weights[row] = 1;
    const stopping = random.shuffle(training).slice(0, Math.ceil(training.length / 6));
    const booster = await fitBoosting(features, labels, { ...options, weights, heldOut: stopping });
    const own = predictBoosted(booster, pickRows(rows, heldOut));
    heldOut.forEach((row, at) =>
      predictions.set(
        classCount === 2 ? [1 - own[at], own[at]] : own.subarray(at * width, (at + 1) * width),
        row * width,
      ),
    );
  }
  return predictions;
}

export function rowsOf(count: number, columns: Float64Array[]): Rows {
  const rows = emptyRows(count, columns.length);
  columns.forEach((values, column) =>
    values.forEach((value, row) => (rows.cells[row * rows.width + column] = value)),
  );
  return rows;
}

export function predictorsOf({ fields }: Subject, columns: Float64Array[], slots: number[]): Predictor[] {
  return slots.map((slot) => ({ values: columns[slot], isCategory: fields[slot].isCategory }));
}
