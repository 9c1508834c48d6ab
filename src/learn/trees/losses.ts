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
  curvature(expected: number): number;
  value(expected: Float64Array, label: number): number;
}

/** Keeps logarithms and Newton steps finite. */
const TINY = 1e-12;
const logOf = (probability: number): number => Math.log(Math.max(probability, TINY));
const varianceOf = (probability: number): number => Math.max(probability * (1 - probability), TINY);

export const LOSSES: Record<LossName, Loss> = {
  squared: {
    start: (means) => means,
    expect: () => undefined,
    target: (label) => label,
    curvature: () => 1,
    value: (expected, label) => (expected[0] - label) ** 2,
  },
  logistic: {
    start: (means) => means.map((share) => logOf(share) - logOf(1 - share)),
    expect: (scores) => void (scores[0] = 1 / (1 + Math.exp(-scores[0]))),
    target: (label) => label,
    curvature: varianceOf,
    value: (expected, label) => -label * logOf(expected[0]) - (1 - label) * logOf(1 - expected[0]),
  },
  softmax: {
    start: (means) => means.map(logOf),
    expect: (scores) => void softmax(scores),
    target: (label, output) => Number(label === output),
    curvature: varianceOf,
    value: (expected, label) => -logOf(expected[label]),
  },
};
