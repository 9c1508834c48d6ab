import { indexOfLargest, range } from '../../math/vectors';
import type { ColumnBins } from './bins';

/** Sums over rows come in runs: the count, the weight, then the weighted target of each output. */
export const [COUNT, WEIGHT, TARGETS] = [0, 1, 2];

export interface SplitRules {
  leastLeafRows: number;
  /** Added to a leaf's weight, which shrinks its value towards zero. */
  ridge: number;
}

export interface Split {
  /** The fall in weighted squared error. */
  gain: number;
  /** The occupied bins in the order tried, of which the first `leftBins` go left. */
  order: number[];
  leftBins: number;
  missingRight: boolean;
}

/** Gains below this share of the node's own score are rounding errors. */
const LEAST_GAIN = 1e-12;

/** The best split of one column that gains more than `toBeat`. `totals` are the sums of the whole node. */
export function bestSplit(
  column: ColumnBins,
  histogram: Float64Array,
  totals: Float64Array,
  { leastLeafRows, ridge }: SplitRules,
  toBeat: number,
): Split | undefined {
  const run = totals.length;
  const order: number[] = [];
  for (let bin = 1; bin <= column.marks.length; bin++) if (histogram[bin * run + COUNT] > 0) order.push(bin);
  if (column.categorical) sortCategories(order, histogram, totals, ridge);

  let unsplit = 0;
  for (let at = TARGETS; at < run; at++) unsplit += totals[at] ** 2 / (totals[WEIGHT] + ridge);
  let bestScore = unsplit + Math.max(toBeat, unsplit * LEAST_GAIN);
  let [leftBins, missingRight] = [0, false];

  const hasMissing = histogram[COUNT] > 0;
  for (let missingLeft = 0; missingLeft <= Number(hasMissing); missingLeft++) {
    const left = missingLeft ? histogram.slice(0, run) : new Float64Array(run);
    for (let index = 0; index < order.length; index++) {
      const start = order[index] * run;
      for (let at = 0; at < run; at++) left[at] += histogram[start + at];
      if (left[COUNT] < leastLeafRows) continue;
      if (totals[COUNT] - left[COUNT] < leastLeafRows) break;
      let leftSquares = 0;
      let rightSquares = 0;
      for (let at = TARGETS; at < run; at++) {
        leftSquares += left[at] * left[at];
        rightSquares += (totals[at] - left[at]) * (totals[at] - left[at]);
      }
      const score =
        leftSquares / (left[WEIGHT] + ridge) + rightSquares / (totals[WEIGHT] - left[WEIGHT] + ridge);
      if (!(score > bestScore && score < Infinity)) continue;
      bestScore = score;
      leftBins = index + 1;
      // With no missing values to learn from, they follow the majority.
      missingRight = hasMissing ? !missingLeft : 2 * left[COUNT] < totals[COUNT];
    }
  }
  return leftBins > 0 ? { gain: bestScore - unsplit, order, leftBins, missingRight } : undefined;
}

/**
 * Sorted by mean target, the best subset of categories is a prefix (Fisher). Among several outputs, the one
 * that the categories separate most decides.
 */
function sortCategories(order: number[], histogram: Float64Array, totals: Float64Array, ridge: number): void {
  const run = totals.length;
  const meanOf = (bin: number, at: number): number =>
    histogram[bin * run + at] / (histogram[bin * run + WEIGHT] + ridge);
  const spreads = range(run - TARGETS).map((output) => {
    const at = TARGETS + output;
    const explained = order.reduce((total, bin) => total + meanOf(bin, at) * histogram[bin * run + at], 0);
    return explained - totals[at] ** 2 / (totals[WEIGHT] + ridge);
  });
  const at = TARGETS + indexOfLargest(spreads);
  order.sort((a, b) => meanOf(a, at) - meanOf(b, at));
}
