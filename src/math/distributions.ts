import betainc from '@stdlib/math-base-special-betainc';
import erfc from '@stdlib/math-base-special-erfc';
import erfcinv from '@stdlib/math-base-special-erfcinv';
import gammainc from '@stdlib/math-base-special-gammainc';
import { sigmoid } from './logistic';

export function normalCdf(value: number): number {
  return erfc(-value / Math.SQRT2) / 2;
}

export function normalQuantile(probability: number): number {
  return -Math.SQRT2 * erfcinv(2 * probability);
}

export function betaCdf(value: number, a: number, b: number): number {
  return betainc(value, a, b);
}

/** Bisects the log-odds, so that a quantile beside 0 or 1 is as precise as any, and then interpolates. */
export function betaQuantile(probability: number, a: number, b: number): number {
  let [low, high, below, above] = [-32, 32, 0, 1];
  while (high - low > 1e-3) {
    const middle = (low + high) / 2;
    const found = betainc(sigmoid(middle), a, b);
    if (found < probability) [low, below] = [middle, found];
    else [high, above] = [middle, found];
  }
  return sigmoid(low + (high - low) * ((probability - below) / (above - below) || 0));
}

/** The chance of a chi-squared statistic at least this large. */
export function chiSquaredTail(statistic: number, freedom: number): number {
  return statistic <= 0 ? 1 : gammainc(statistic / 2, freedom / 2, true, true);
}

/** The chance of an F statistic at least this large. */
export function fisherTail(statistic: number, freedom: number, residualFreedom: number): number {
  if (statistic <= 0) return 1;
  return betainc(residualFreedom / (residualFreedom + freedom * statistic), residualFreedom / 2, freedom / 2);
}
