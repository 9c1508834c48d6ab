/** The values other than NaN, in rising order. */
export function sortPresent(values: ArrayLike<number>): Float64Array {
  // NaN is sorted last.
  const sorted = new Float64Array(values).sort();
  let count = sorted.length;
  while (count > 0 && Number.isNaN(sorted[count - 1])) count--;
  return sorted.subarray(0, count);
}

/** Interpolates between the two nearest of the sorted numbers, as NumPy does. NaN if there are none. */
export function quantile(sorted: ArrayLike<number>, share: number): number {
  const place = share * (sorted.length - 1);
  const [below, above] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  if (sorted.length === 0) return NaN;
  return below === above ? below : below + (place % 1) * (above - below);
}

/** The distinct, rising quantiles that cut the sorted numbers into at most `parts` of about equal count. */
export function quantileCuts(sorted: ArrayLike<number>, parts: number): number[] {
  const cuts = new Set<number>();
  for (let part = 1; part < parts && sorted.length > 0; part++) cuts.add(quantile(sorted, part / parts));
  return [...cuts];
}
