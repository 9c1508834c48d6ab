import { sum } from '../../math/vectors';

/** How hard values are to tell from the threshold (Namba et al., Eq. 3). */
export function hardness(values: Float64Array, threshold: number, margin: number): number {
  return sum(values.map((value) => (Math.abs(value - threshold) + margin) ** -2));
}

/** Their Theorem 2: how many samples in a range of `width` it asks for, and the chance of failure after so many. */
export function failureBound(
  count: number,
  width: number,
  margin: number,
): { samples: number; failure: number } {
  const factor = (64 * count * width ** 2) / margin ** 2;
  let samples = Math.max(factor, Math.E);
  // The number stands on both sides, under two logarithms, so a few steps settle it.
  for (let step = 0; step < 10; step++)
    samples = Math.max(Math.E, factor * Math.log(count * (1 + Math.log(samples))));
  return { samples: Math.ceil(samples), failure: (count * (1 + Math.log(samples))) ** -2 };
}
