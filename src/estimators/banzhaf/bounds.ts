import { largestMagnitude, sum } from '../../math/vectors';

/** The paper's σ²γ⁴, with which the regression's squared error tends to grow. It is least at one half. */
export function convergenceFactor(kept: ArrayLike<number>): number {
  const variances = variancesOf(kept);
  return largestMagnitude(variances) * sum(variances.map((variance) => 1 / variance)) ** 2;
}

/**
 * Coalitions enough for the regression's slopes to lie within `distance` of the values, except with
 * probability `failure`, if no worth exceeds `largestWorth` in size. It is a worst case, far above what is needed.
 */
export function coalitionBound(
  kept: ArrayLike<number>,
  largestWorth: number,
  distance: number,
  failure: number,
): number {
  const variances = variancesOf(kept);
  const seats = variances.length;
  const widest = largestMagnitude(variances);
  // The squared Frobenius norm of the inverse covariance. The paper leaves out the square on each term.
  const inverse = sum(variances.map((variance) => variance ** -2));
  const relative = (largestWorth / distance) ** 2;
  const needs = [
    inverse * widest,
    relative * seats ** 2 * inverse,
    relative * widest * seats ** 3 * inverse ** 2,
  ];
  return Math.ceil(32 * Math.max(...needs) * Math.log((4 * seats) / failure));
}

function variancesOf(kept: ArrayLike<number>): Float64Array {
  return Float64Array.from(kept, (probability) => probability * (1 - probability));
}
