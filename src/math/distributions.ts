import betainc from '@stdlib/math-base-special-betainc';
import erfc from '@stdlib/math-base-special-erfc';
import erfcinv from '@stdlib/math-base-special-erfcinv';
import gammainc from '@stdlib/math-base-special-gammainc';

export function normalCdf(value: number): number {
  return erfc(-value / Math.SQRT2) / 2;
}

export function normalQuantile(probability: number): number {
  return -Math.SQRT2 * erfcinv(2 * probability);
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
