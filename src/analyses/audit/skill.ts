import { labelVariance } from '../../math/metrics';
import { mean, range, sum } from '../../math/vectors';
import type { Sheet } from './sheet';
import { binsOf, groupsOf, rankShares } from './statistics';
import type { Subject } from './subject';

/** The labels as runs of numbers: their ranks, or a flag for each class. Two classes need only one. */
export function targetsOf({ width }: Subject, { labels }: Sheet): Float64Array[] {
  if (width === 1) return [rankShares(labels)];
  return range(width)
    .slice(width === 2 ? 1 : 0)
    .map((output) => labels.map((label) => Number(label === output)));
}

export const coarseBins = (count: number): number => Math.max(4, Math.round(1.5 * Math.cbrt(count)));

/** The share of the targets' variance that a column explains, with each row predicted from the others in its bin. */
export function skillAlone(
  subject: Subject,
  sheet: Sheet,
  values: Float64Array,
  isCategory: boolean,
  targets = targetsOf(subject, sheet),
): number {
  const total = sum(targets.map((target) => labelVariance(target).value)) * values.length;
  // Fine bins find a sharp threshold, and coarse ones a noisy trend.
  const skills = [coarseBins(values.length), Math.ceil(values.length / 8)].map((most) => {
    const groups = groupsOf(binsOf(values, most, isCategory));
    return 1 - sum(targets.map((target) => leftOutError(target, groups))) / total;
  });
  return Math.max(0, ...skills) || 0;
}

function leftOutError(target: Float64Array, groups: number[][]): number {
  const overall = mean(target);
  let error = 0;
  for (const rows of groups) {
    const total = sum(rows.map((row) => target[row]));
    for (const row of rows)
      error += (target[row] - (rows.length > 1 ? (total - target[row]) / (rows.length - 1) : overall)) ** 2;
  }
  return error;
}
