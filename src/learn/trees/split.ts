import { indexOfLargest, range } from '../../math/vectors';
import type { ColumnBins } from './bins';

/** Sums over rows come in runs: the count, the weight, then the weighted target of each output. */
export enum Sum {
  Count,
  Weight,
  Targets,
}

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

// Shared between calls, since allocating would take longer than the search.
const occupiedBins = new Uint8Array(256);
let leftSums = new Float64Array();

/** The best split of one column that gains more than `toBeat`. `totals` are the sums of the whole node. */
export function bestSplit(
  column: ColumnBins,
  histogram: Float64Array,
  totals: Float64Array,
  { leastLeafRows, ridge }: SplitRules,
  toBeat: number,
): Split | undefined {
  const run = totals.length;
  const order = occupiedBins;
  let occupied = 0;
  for (let bin = 1; bin <= column.marks.length; bin++) {
    order[occupied] = bin;
    occupied += Number(histogram[bin * run + Sum.Count] > 0);
  }
  if (column.categorical) sortCategories(order.subarray(0, occupied), histogram, totals, ridge);

  const count = totals[Sum.Count];
  const weight = totals[Sum.Weight];
  let unsplit = 0;
  for (let at: number = Sum.Targets; at < run; at++) unsplit += totals[at] ** 2 / (weight + ridge);
  let bestScore = unsplit + Math.max(toBeat, unsplit * LEAST_GAIN);
  let leftBins = 0;
  let missingRight = false;

  if (leftSums.length < run) leftSums = new Float64Array(run);
  const left = leftSums;
  const hasMissing = histogram[Sum.Count] > 0;
  for (let missingLeft = 0; missingLeft <= Number(hasMissing); missingLeft++) {
    let leftCount = missingLeft * histogram[Sum.Count];
    let leftWeight = missingLeft * histogram[Sum.Weight];
    for (let at: number = Sum.Targets; at < run; at++) left[at] = missingLeft * histogram[at];
    for (let index = 0; index < occupied; index++) {
      const start = order[index] * run;
      leftCount += histogram[start + Sum.Count];
      leftWeight += histogram[start + Sum.Weight];
      let leftSquares = 0;
      let rightSquares = 0;
      for (let at: number = Sum.Targets; at < run; at++) {
        const sum = (left[at] += histogram[start + at]);
        leftSquares += sum * sum;
        rightSquares += (totals[at] - sum) * (totals[at] - sum);
      }
      if (leftCount < leastLeafRows) continue;
      if (count - leftCount < leastLeafRows) break;
      const score = leftSquares / (leftWeight + ridge) + rightSquares / (weight - leftWeight + ridge);
      if (!(score > bestScore && score < Infinity)) continue;
      bestScore = score;
      leftBins = index + 1;
      // With no missing values to learn from, they follow the majority.
      missingRight = hasMissing ? !missingLeft : 2 * leftCount < count;
    }
  }
  if (leftBins === 0) return undefined;
  const tried: number[] = [];
  for (let index = 0; index < occupied; index++) tried.push(order[index]);
  return { gain: bestScore - unsplit, order: tried, leftBins, missingRight };
}

/**
 * Sorted by mean target, the best subset of categories is a prefix (Fisher). Among several outputs, the one
 * that the categories separate most decides.
 */
function sortCategories(
  order: Uint8Array,
  histogram: Float64Array,
  totals: Float64Array,
  ridge: number,
): void {
  const run = totals.length;
  const meanOf = (bin: number, at: number): number =>
    histogram[bin * run + at] / (histogram[bin * run + Sum.Weight] + ridge);
  const spreads = range(run - Sum.Targets).map((output) => {
    const at = Sum.Targets + output;
    const explained = order.reduce((total, bin) => total + meanOf(bin, at) * histogram[bin * run + at], 0);
    return explained - totals[at] ** 2 / (totals[Sum.Weight] + ridge);
  });
  const at = Sum.Targets + indexOfLargest(spreads);
  order.sort((a, b) => meanOf(a, at) - meanOf(b, at));
}
