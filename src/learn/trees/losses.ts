import { sigmoid } from '../../math/logistic';
import { logOf } from '../../math/metrics';
import { softmax } from '../../math/softmax';

export type LossName = 'squared' | 'logistic' | 'softmax';

/** A loss on one row's scores. Its label is a number, 0 or 1, or a class counted from 0. */
export interface Loss {
  /** The best constant scores, given the mean label (or each class's share). */
  start(means: Float64Array): Float64Array;
  /** Turns scores into the expected label (or each class's probability), in place. */
  expect(scores: Float64Array): void;
  /** The label as it enters one output. */
  target(label: number, output: number): number;
  value(expected: Float64Array, label: number): number;
}

/** Keeps Newton steps finite. */
const LEAST_CURVATURE = 1e-12;

/** Of the cross-entropy, in the score of a class with this probability. */
export const curvatureOf = (chance: number): number => Math.max(chance * (1 - chance), LEAST_CURVATURE);

export const LOSSES: Record<LossName, Loss> = {
  squared: {
    start: (means) => means,
    expect: () => undefined,
    target: (label) => label,
    value: (expected, label) => (expected[0] - label) ** 2,
  },
  logistic: {
    start: (means) => means.map((share) => logOf(share) - logOf(1 - share)),
    expect: (scores) => void (scores[0] = sigmoid(scores[0])),
    target: (label) => label,
    value: (expected, label) => -label * logOf(expected[0]) - (1 - label) * logOf(1 - expected[0]),
  },
  softmax: {
    start: (means) => means.map(logOf),
    expect: (scores) => void softmax(scores),
    target: (label, output) => Number(label === output),
    value: (expected, label) => -logOf(expected[label]),
  },
};

/** `width` counts the numbers in a prediction: one, or one for each class. */
export function lossFor(width: number): LossName {
  return width === 1 ? 'squared' : width === 2 ? 'logistic' : 'softmax';
}
