import { logOf } from '../../math/metrics';
import { quantile } from '../../math/quantiles';
import type { Random } from '../../math/random';
import { indexOfLargest, mean, norm, range } from '../../math/vectors';
import type { Excess } from '../../protocol/results/kl';
import { type Guess, masksOf } from './orders';

/** What one row's order gives with its first 0, 1, 2, ... features. */
export interface Trace {
  /** The log-probability of the true label. */
  likelihoods: number[];
  /** The probability of the class that all features predict. */
  confidences: number[];
}

/** The percentages of the features at which the paper reads the curve. */
const PAPER_GRID = [0, 1, 5, 10, 15, 25, 50, 75, 85, 90, 95, 99, 100];
const RESAMPLES = 400;
/** Gaps that differ by less than this are equal but for rounding. */
const ROUNDING = 1e-6;

export async function traceOrder(order: number[], label: number, guess: Guess): Promise<Trace> {
  const sizes = range(order.length + 1);
  const guesses = await guess(
    masksOf(
      sizes.map((size) => order.slice(0, size)),
      order.length,
    ),
  );
  const classCount = guesses.length / sizes.length;
  const predicted = indexOfLargest(guesses.subarray(-classCount));
  return {
    likelihoods: sizes.map((size) => logOf(guesses[size * classCount + label])),
    confidences: sizes.map((size) => guesses[size * classCount + predicted]),
  };
}

/** iAUC as Eq. 2 defines it. */
export const areaOf = (curve: number[]): number => mean(curve.slice(1));

/** iAUC as the paper's tables give it. */
export function trapezoidAreaOf(curve: number[]): number {
  const heights = PAPER_GRID.map((percentage) => curve[Math.ceil((percentage * (curve.length - 1)) / 100)]);
  return PAPER_GRID.slice(1).reduce(
    (area, end, at) => area + ((end - PAPER_GRID[at]) * (heights[at] + heights[at + 1])) / 200,
    0,
  );
}

/**
 * How far the mean of the rows' curves rises above its own end. The size is chosen by looking, so the interval
 * holds for all sizes at once: a bootstrap over rows of the largest standardised deviation.
 */
export function excessOf(curves: number[][], random: Random): Excess {
  const rowCount = curves.length;
  const gaps = curves[0].map((_, size) => Float64Array.from(curves, (curve) => curve[size] - curve.at(-1)!));
  const means = gaps.map(mean);
  const errors = gaps.map((own, size) => norm(own.map((gap) => gap - means[size])) / rowCount);
  const varying = range(gaps.length).filter((size) => errors[size] > ROUNDING);
  const largest = Float64Array.from(range(RESAMPLES), () => {
    const picks = curves.map(() => random.below(rowCount));
    const deviations = varying.map((size) => {
      let total = 0;
      for (const row of picks) total += gaps[size][row];
      return Math.abs(total / rowCount - means[size]) / errors[size];
    });
    return Math.max(0, ...deviations);
  });
  const critical = quantile(largest.sort(), 0.95);
  const size = indexOfLargest(means);
  return {
    value: means[size],
    size,
    lower: Math.max(
      ...means.map((gap, at) => (at === gaps.length - 1 ? -Infinity : gap - critical * errors[at])),
    ),
    rowShare: gaps[size].filter((gap) => gap > ROUNDING).length / rowCount,
  };
}
