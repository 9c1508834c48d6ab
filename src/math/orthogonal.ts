import { norm } from './vectors';

export function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let index = 0; index < a.length; index++) total += a[index] * b[index];
  return total;
}

/** Adds `factor` times `vector` to `totals`. */
export function addScaled(totals: Float64Array, vector: Float64Array, factor: number): void {
  for (let index = 0; index < totals.length; index++) totals[index] += factor * vector[index];
}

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
