import { centred, dot, norm } from './vectors';

export const isConstant = (values: Float64Array): boolean => values.every((value) => value === values[0]);

/** Pearson's. Zero if either run is constant, or has a gap. */
export function correlation(first: Float64Array, second: Float64Array): number {
  if (isConstant(first) || isConstant(second)) return 0;
  const [a, b] = [centred(first), centred(second)];
  return dot(a, b) / (norm(a) * norm(b)) || 0;
}
