import { expect } from 'vitest';

/** Every number within `tolerance` times the largest expected one, or times 1 if that is more. */
export function expectClose(actual, expected, tolerance) {
  const flat = (values) => (ArrayBuffer.isView(values) ? [...values] : [values].flat(Infinity));
  const [got, wanted] = [flat(actual), flat(expected)];
  expect(got.length).toBe(wanted.length);
  const gap = Math.max(...got.map((value, index) => Math.abs(value - wanted[index])));
  expect(gap).toBeLessThanOrEqual(tolerance * Math.max(1, ...wanted.map(Math.abs)));
}

export const relativeGap = (values, truth) =>
  Math.hypot(...[...values].map((value, index) => value - truth[index])) / Math.hypot(...truth);

const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));

/** Shapley's formula, term by term. `worth` takes one flag for each player. */
export function bruteForceShapley(count, worth) {
  const flagsOf = (mask) => Array.from({ length: count }, (_, player) => (mask >> player) & 1);
  const worths = Array.from({ length: 2 ** count }, (_, mask) => worth(flagsOf(mask)));
  return Array.from({ length: count }, (_, player) =>
    worths.reduce((total, without, mask) => {
      if ((mask >> player) & 1) return total;
      const size = flagsOf(mask).filter(Boolean).length;
      const weight = (factorial(size) * factorial(count - size - 1)) / factorial(count);
      return total + weight * (worths[mask | (1 << player)] - without);
    }, 0),
  );
}
