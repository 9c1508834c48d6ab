import { addScaled, dot, norm } from './vectors';

/** What least squares on an orthonormal basis leaves of `vector`. A second pass removes the first's rounding. */
export function withoutSpan(vector: Float64Array, basis: Float64Array[]): Float64Array {
  const rest = vector.slice();
  for (const unit of [...basis, ...basis]) addScaled(rest, unit, -dot(rest, unit));
  return rest;
}

/** Extends an orthonormal basis by Gram-Schmidt. A vector with no more than `floor` left over adds nothing. */
export async function orthonormalise(
  vectors: Float64Array[],
  checkpoint: () => Promise<void>,
  start: Float64Array[] = [],
  floor = 0,
): Promise<Float64Array[]> {
  const basis = [...start];
  for (const vector of vectors) {
    const rest = withoutSpan(vector, basis);
    const length = norm(rest);
    if (length > Math.max(floor, 1e-9 * norm(vector))) basis.push(rest.map((value) => value / length));
    await checkpoint();
  }
  return basis;
}
