import { sigmoid } from '../math/logistic';
import { softmax } from '../math/softmax';
import { range } from '../math/vectors';

export type Link = 'sigmoid' | 'softmax';

/** Class probabilities from `width` scores a row. A sigmoid reads the last score and makes two classes. */
export function applyLink(link: Link, scores: Float64Array, width: number): Float64Array {
  return link === 'softmax' ? softmaxByRow(scores, width) : twoClasses(scores, width, sigmoid);
}

/** 1 - p and p for each row, with p computed from the row's last number. */
export function twoClasses(
  values: Float64Array,
  width: number,
  probability = (p: number) => p,
): Float64Array {
  const count = values.length / width;
  const both = new Float64Array(2 * count);
  for (let row = 0; row < count; row++) {
    both[2 * row + 1] = probability(values[(row + 1) * width - 1]);
    both[2 * row] = 1 - both[2 * row + 1];
  }
  return both;
}

function softmaxByRow(scores: Float64Array, width: number): Float64Array {
  const shares = scores.slice();
  for (let start = 0; start < shares.length; start += width) softmax(shares, start, start + width);
  return shares;
}

/** The weights that turn a row's scores into one class's log-odds, or its score among three or more. */
export function logitWeights(link: Link, width: number, output: number): number[] {
  if (link === 'sigmoid') return range(width).map((score) => (score < width - 1 ? 0 : output === 1 ? 1 : -1));
  return range(width).map((score) => (score === output ? 1 : width === 2 ? -1 : 0));
}

/** Probabilities of exactly 0 and 1 have no log-odds, so they are held this far inside. */
export const SMALLEST_PROBABILITY = 1e-7;

export function logOdds(probability: number): number {
  const held = Math.min(Math.max(probability, SMALLEST_PROBABILITY), 1 - SMALLEST_PROBABILITY);
  return Math.log(held / (1 - held));
}
