import { range, sum } from '../../math/vectors';

/** Each player's mean share of a row's absolute values. Rows whose values are all zero have no shares. */
export function normalisedImportance(rows: readonly ArrayLike<number>[]): number[] {
  const magnitudes = rows.map((values) => Array.from(values, Math.abs));
  const totals = magnitudes.map(sum);
  const counted = range(rows.length).filter((row) => totals[row] > 0);
  return range(rows[0]?.length ?? 0).map(
    (player) =>
      sum(counted.map((row) => magnitudes[row][player] / totals[row])) / Math.max(1, counted.length),
  );
}
