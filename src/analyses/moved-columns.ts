import { chiSquaredTail } from '../math/distributions';
import { quantile, quantileCuts, sortPresent } from '../math/quantiles';
import { countBelow } from '../math/ranks';
import { mapInTurns } from '../math/turns';
import { indexOfLargest, mean, norm, sum } from '../math/vectors';
import { numberFormat } from '../protocol/wording/describe';
import type { MovedColumn } from '../protocol/results/drift';
import { quote } from '../protocol/words';
import type { Job } from './job';
import type { SharedColumn } from './setup/table-features';

/** Rarer values are pooled, since the chi-squared test needs a few rows of each. */
const LEAST_ROWS = 10;
const PARTS = 10;

type Comparison = Omit<MovedColumn, 'name' | 'moved'>;
/** For each value, its share of the rows of both tables. */
type Shares = Map<number, [number, number]>;

/**
 * Compares each column's first two tables, the furthest moved first. `alpha` is the chance that any column is
 * called moved when none has.
 */
export async function movedColumns(columns: SharedColumn[], alpha: number, job: Job): Promise<MovedColumn[]> {
  const compared = await mapInTurns(columns, job.checkpoint, (column) => {
    const comparison = column.kind === 'category' ? compareCategories(column) : compareNumbers(column);
    const pValue = Math.min(1, comparison.pValue * columns.length);
    return { name: column.name, ...comparison, pValue, moved: pValue < alpha };
  });
  return compared.sort((a, b) => Number(b.moved) - Number(a.moved) || b.distance - a.distance);
}

function compareCategories({ values, levels }: SharedColumn): Comparison {
  const shares = sharesOf(values);
  const entries = [...shares].sort((a, b) => b[0] - a[0]);
  // Of two categories that change alike, the later one is named: 1 and not 0.
  const gaps = entries.map(([, [before, after]]) => Math.round(1e9 * Math.abs(after - before)));
  const [value, pair] = entries[indexOfLargest(gaps)];
  const name = Number.isNaN(value) ? 'missing' : quote(levels?.[value] ?? String(value));
  const outsideOf = (table: number): number =>
    sum(entries.map(([, both]) => (both[1 - table] === 0 ? both[table] : 0)));
  return {
    ...testShares(shares, values),
    change: shareChange(name, pair),
    outside: [outsideOf(0), outsideOf(1)],
  };
}

/** The largest gap between the distributions sees a shift best, and shares of ten parts see any other change. */
function compareNumbers({ values }: SharedColumn): Comparison {
  const sorted = values.slice(0, 2).map(sortPresent);
  const pooled = sortPresent([...sorted[0], ...sorted[1]]);
  const cuts = quantileCuts(pooled, PARTS);
  const partOf = (value: number): number =>
    Number.isNaN(value) ? NaN : countBelow(cuts, value) + countBelow(cuts, value, true);
  const shares = sharesOf(values.map((run) => run.map(partOf)));

  // Missing values count as the largest.
  const upTo = (table: number, value: number): number =>
    countBelow(sorted[table], value, true) / values[table].length;
  const distance = pooled.reduce(
    (most, value, at) =>
      value === pooled[at - 1] ? most : Math.max(most, Math.abs(upTo(0, value) - upTo(1, value))),
    0,
  );
  const size = 1 / (1 / values[0].length + 1 / values[1].length);
  const pValue = 2 * Math.min(2 * Math.exp(-2 * size * distance ** 2), testShares(shares, values).pValue);

  const outsideOf = (table: number): number => {
    const other = sorted[1 - table];
    const lacksMissing = other.length === values[1 - table].length;
    const isOutside = (value: number): boolean =>
      Number.isNaN(value) ? lacksMissing : !(value >= other[0] && value <= other[other.length - 1]);
    return values[table].filter(isOutside).length / values[table].length;
  };
  const missing = shares.get(NaN) ?? [0, 0];
  const isOfMissing = Math.abs(missing[1] - missing[0]) > distance / 2 || pooled.length === 0;
  const change = isOfMissing ? shareChange('missing', missing) : numberChange(sorted);
  return { distance, pValue, change, outside: [outsideOf(0), outsideOf(1)] };
}

function sharesOf(values: Float64Array[]): Shares {
  const shares: Shares = new Map();
  for (const table of [0, 1]) {
    for (const value of values[table]) {
      const pair = shares.get(value) ?? [0, 0];
      pair[table]++;
      shares.set(value, pair);
    }
  }
  for (const pair of shares.values()) for (const table of [0, 1]) pair[table] /= values[table].length;
  return shares;
}

/** Pearson's test of equal shares. Pooling also keeps a column of unique names from seeming to have moved. */
function testShares(shares: Shares, values: Float64Array[]): { distance: number; pValue: number } {
  const [oldCount, newCount] = values.map(({ length }) => length);
  const pooledOf = ([before, after]: number[]): number =>
    (before * oldCount + after * newCount) / (oldCount + newCount);
  const isRare = (pair: number[]): boolean => 2 * pooledOf(pair) * Math.min(oldCount, newCount) < LEAST_ROWS;
  const pairs = [...shares.values()];
  const rest = [0, 1].map((table) => sum(pairs.filter(isRare).map((pair) => pair[table])));
  const cells = [...pairs.filter((pair) => !isRare(pair)), rest].filter((pair) => pooledOf(pair) > 0);
  const statistic = sum(cells.map((pair) => (pair[1] - pair[0]) ** 2 / pooledOf(pair)));
  return {
    distance: sum(cells.map(([before, after]) => Math.abs(after - before))) / 2,
    pValue:
      cells.length < 2 ? 1 : chiSquaredTail(statistic / (1 / oldCount + 1 / newCount), cells.length - 1),
  };
}

function shareChange(name: string, shares: number[]): string {
  return `${name} ${shares.map((share) => `${(100 * share).toFixed(1)}%`).join(' → ')}`;
}

/** The mean, unless the spread has changed far more. */
function numberChange(sorted: Float64Array[]): string {
  const means = sorted.map(mean);
  const spreads = sorted.map(
    (run, table) => norm(run.map((value) => value - means[table])) / Math.sqrt(run.length),
  );
  const gapOf = ([before, after]: number[]): number => Math.abs(after - before);
  const [name, pair] = !means.every(Number.isFinite)
    ? ['median', sorted.map((run) => quantile(run, 0.5))]
    : gapOf(spreads) > 2 * gapOf(means)
      ? ['spread', spreads]
      : ['mean', means];
  const format = numberFormat(Math.max(...pair.map(Math.abs)));
  return `${name} ${format(pair[0])} → ${format(pair[1])}`;
}
