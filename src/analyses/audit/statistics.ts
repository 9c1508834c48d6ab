import { normalQuantile } from '../../math/distributions';
import { meanScore, standardErrorOf } from '../../math/metrics';
import { quantileCuts, sortPresent } from '../../math/quantiles';
import { countBelow, midRank } from '../../math/ranks';
import { mean } from '../../math/vectors';

/** The chance that one check raises a false alarm, over all of its tests. */
export const FALSE_ALARM = 0.002;

/** The z-score that one of so many one-sided tests must pass, by Bonferroni's correction. */
export const criticalScore = (tests: number): number => -normalQuantile(FALSE_ALARM / Math.max(1, tests));

export interface Gain {
  /** The share of the loss that goes. */
  share: number;
  score: number;
}

/** How much lower the second losses are than the first, row by row. Rows without a label count for nothing. */
export function gainOf(before: Float64Array, after: Float64Array): Gain {
  const isKnown = (_: number, row: number): boolean => Number.isFinite(before[row] - after[row]);
  const fall = meanScore(before.map((loss, row) => loss - after[row]).filter(isKnown));
  return {
    share: fall.value / mean(before.filter(isKnown)) || 0,
    score: fall.value / standardErrorOf(fall) || 0,
  };
}

/** The z-score by which the first share exceeds the second, from the likelihood ratio, which suits rare events. */
export function shareScore(first: number, firstCount: number, second: number, secondCount: number): number {
  const pooled = (first * firstCount + second * secondCount) / (firstCount + secondCount);
  const deviance = (share: number): number =>
    (share * Math.log(share / pooled) || 0) + ((1 - share) * Math.log((1 - share) / (1 - pooled)) || 0);
  return (
    Math.sign(first - second) *
      Math.sqrt(2 * (firstCount * deviance(first) + secondCount * deviance(second))) || 0
  );
}

export function shareOf(values: Float64Array, holds: (value: number, row: number) => boolean): number {
  return values.filter(holds).length / values.length || 0;
}

/** Ranks, scaled to lie between 0 and 1. */
export function rankShares(values: Float64Array): Float64Array {
  const sorted = sortPresent(values);
  return values.map((value) => midRank(sorted, value) / (sorted.length + 1));
}

/** How often each value occurs, the commonest first. NaN is a value too. */
export function tally(values: Float64Array): Map<number, number> {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return new Map([...counts].sort((a, b) => b[1] - a[1]));
}

/** Numbers the rows' bins from 0, in rising order of value. Categories and missing values have their own. */
export function binsOf(values: Float64Array, most: number, isCategory = false): Int32Array {
  const sorted = sortPresent(values);
  const distinct = [...new Set(sorted)];
  const cuts = isCategory || distinct.length <= most ? distinct : quantileCuts(sorted, most);
  // A value that fills a whole quantile gets a bin to itself.
  const heavy = new Set(
    cuts.filter((cut) => countBelow(sorted, cut, true) - countBelow(sorted, cut) > sorted.length / most),
  );
  return Int32Array.from(values, (value) =>
    Number.isNaN(value) ? 2 * cuts.length + 1 : 2 * countBelow(cuts, value) + Number(heavy.has(value)),
  );
}

/** The rows of each bin that has any, in the bins' order. */
export function groupsOf(bins: Int32Array): number[][] {
  const groups: number[][] = [];
  bins.forEach((bin, row) => (groups[bin] ??= []).push(row));
  return groups.filter(Boolean);
}

export function meanAt(values: ArrayLike<number>, rows: number[]): number {
  return rows.reduce((total, row) => total + values[row], 0) / rows.length;
}

/** For each row, the mean of its group. */
export function groupMeans(values: Float64Array, groups: number[][]): Float64Array {
  const means = new Float64Array(values.length);
  for (const rows of groups) {
    const centre = meanAt(values, rows);
    for (const row of rows) means[row] = centre;
  }
  return means;
}

export function withinGroups(values: Float64Array, groups: number[][]): Float64Array {
  return groupMeans(values, groups).map((centre, row) => values[row] - centre);
}

/** Kolmogorov and Smirnov's distance between two sorted runs. */
export function largestGap(first: Float64Array, second: Float64Array): number {
  let [a, b, gap] = [0, 0, 0];
  while (a < first.length && b < second.length) {
    const value = Math.min(first[a], second[b]);
    while (first[a] === value) a++;
    while (second[b] === value) b++;
    gap = Math.max(gap, Math.abs(a / first.length - b / second.length));
  }
  return gap;
}

/** The distance that chance explains, in one of so many tests. */
export function chanceGap(first: Float64Array, second: Float64Array, tests: number): number {
  return Math.sqrt((-Math.log(FALSE_ALARM / tests / 2) / 2) * (1 / first.length + 1 / second.length));
}
