/** The distinct values other than NaN, from the most frequent down. Ties go to the smaller value. */
export function byFrequency(values: Iterable<number>): number[] {
  const counts = new Map<number, number>();
  for (const value of values) if (!Number.isNaN(value)) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || a[0] - b[0]).map(([value]) => value);
}
