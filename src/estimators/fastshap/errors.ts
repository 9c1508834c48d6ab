import { standardError } from '../../math/moments';
import { quantile } from '../../math/quantiles';
import { mean, norm, range } from '../../math/vectors';
import { INTERVAL_WIDTH } from '../../protocol/wording/describe';

/* Aase's three error metrics. Each function gives one row's term of a mean. */

type Numbers = ArrayLike<number>;

const gapsOf = (first: Numbers, second: Numbers): number[] =>
  Array.from(first, (own, at) => own - second[at]);

/** How far some coalitions' worths are from the true ones. */
export function em1(worths: Numbers, truth: Numbers): number {
  return mean(gapsOf(worths, truth).map(Math.abs));
}

/** How far Shapley values are from the true ones. It divides by their number, which flatters a wide table. */
export function em2(values: Numbers, truth: Numbers): number {
  return norm(gapsOf(values, truth)) / values.length;
}

/** How far worths are from the row's prediction. It needs no truth, and is least for the conditional game. */
export function em3(worths: Numbers, prediction: number): number {
  return mean(Array.from(worths, (worth) => (worth - prediction) ** 2));
}

/** A value's standard error is its feature's factor times the root of the value's square plus the feature's floor. */
export interface ErrorBars {
  factors: number[];
  floors: number[];
}

/** No network is more exact than its 32-bit numbers. */
const LEAST = { factor: 1e-6, floor: 1e-24 };

/**
 * Error bars from audited rows. Large values tend to have large errors, so a bar grows with its value. The bars
 * match each feature's mean squared error, and are widened until 95% intervals cover 95% of the audit.
 */
export function errorBarsOf(values: number[][], truth: number[][]): ErrorBars {
  const gaps = values.map((row, at) => gapsOf(row, truth[at]));
  const features = range(values[0].length);
  const floors = features.map((feature) =>
    Math.max(LEAST.floor, mean(values.map((row, at) => row[feature] ** 2 + gaps[at][feature] ** 2))),
  );
  const shares = features.map((feature) =>
    values.map((row, at) => Math.abs(gaps[at][feature]) / Math.sqrt(row[feature] ** 2 + floors[feature])),
  );
  const factors = shares.map((own) =>
    Math.max(LEAST.factor, standardError(norm(own) ** 2 / own.length, own.length)),
  );
  const scores = Float64Array.from(
    shares.flatMap((own, feature) => own.map((share) => share / factors[feature])),
  );
  const widening = Math.max(1, quantile(scores.sort(), 0.95) / INTERVAL_WIDTH);
  return { factors: factors.map((factor) => factor * widening), floors };
}
