export function range(count: number): number[] {
  const indices: number[] = [];
  for (let index = 0; index < count; index++) indices.push(index);
  return indices;
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let index = 0; index < values.length; index++) total += values[index];
  return total;
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

export function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let index = 0; index < a.length; index++) total += a[index] * b[index];
  return total;
}

/** Adds `factor` times `vector` to `totals`. */
export function addScaled(totals: Float64Array, vector: Float64Array, factor: number): void {
  for (let index = 0; index < totals.length; index++) totals[index] += factor * vector[index];
}

/** Euclidean length. */
export function norm(values: ArrayLike<number>): number {
  let squares = 0;
  for (let index = 0; index < values.length; index++) squares += values[index] ** 2;
  return Math.sqrt(squares);
}

export function centred(values: Float64Array): Float64Array {
  const centre = mean(values);
  return values.map((value) => value - centre);
}

/** The standard deviation of these very numbers: it divides by their count. */
export function deviationOf(values: Float64Array): number {
  return norm(centred(values)) / Math.sqrt(values.length);
}

export function varianceOf(values: Float64Array): number {
  return norm(centred(values)) ** 2 / values.length;
}

/** The largest absolute value; NaN if any value is. */
export function largestMagnitude(values: ArrayLike<number>): number {
  let largest = 0;
  for (let index = 0; index < values.length; index++) largest = Math.max(largest, Math.abs(values[index]));
  return largest;
}

export function indexOfLargest(values: ArrayLike<number>): number {
  let best = 0;
  for (let index = 1; index < values.length; index++) if (values[index] > values[best]) best = index;
  return best;
}

/** A plain loop, since `find` would add a twentieth to a small network's time. */
export function firstNotFinite(values: Float64Array): number | undefined {
  for (let index = 0; index < values.length; index++)
    if (!Number.isFinite(values[index])) return values[index];
  return undefined;
}
