import { byFrequency } from '../../math/commonest';
import { sortPresent } from '../../math/quantiles';
import type { Rows } from '../../models/rows';
import { columnOf } from '../columns';

/** Bin 0 holds the missing values, so a bin's number fits in a byte. */
const MOST_BINS = 255;

export interface ColumnBins {
  categorical: boolean;
  /** For bin `index + 1`: its category, or the largest number that it takes. */
  marks: number[];
  /** The bin of each row. */
  bins: Uint8Array;
}

/** Rows prepared for growing trees. Any number of fits can share them. */
export interface Features {
  rows: Rows;
  columns: ColumnBins[];
}

/** NaN is missing. So are the rarest categories of a column that has more than `mostBins`. */
export function binFeatures(
  rows: Rows,
  categorical: readonly boolean[] = [],
  mostBins = MOST_BINS,
): Features {
  const limit = Math.min(mostBins, MOST_BINS);
  const columns = Array.from({ length: rows.width }, (_, column) => {
    const values = columnOf(rows, column);
    return categorical[column] ? binCategories(values, limit) : binNumbers(values, limit);
  });
  return { rows, columns };
}

function binCategories(values: Float64Array, limit: number): ColumnBins {
  const marks = byFrequency(values).slice(0, limit);
  const binOf = new Map(marks.map((category, index) => [category, index + 1]));
  return { categorical: true, marks, bins: new Uint8Array(values.map((value) => binOf.get(value) ?? 0)) };
}

function binNumbers(values: Float64Array, limit: number): ColumnBins {
  const marks = quantileMarks(sortPresent(values), limit);
  const bins = new Uint8Array(values.length);
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (Number.isNaN(value)) continue;
    // A binary search without branches, which would be mispredicted half the time.
    let low = 0;
    for (let left = marks.length; left > 1; left -= left >> 1)
      low += (left >> 1) * Number(value > marks[low + (left >> 1) - 1]);
    bins[row] = low + 1;
  }
  return { categorical: false, marks, bins };
}

/** Cuts between distinct values: all of them if they are few, or else into bins of about equal count. */
function quantileMarks(sorted: Float64Array, limit: number): number[] {
  const steps: number[] = [];
  for (let index = 1; index < sorted.length; index++)
    if (sorted[index] > sorted[index - 1]) steps.push(index);
  const marks: number[] = [];
  let binned = 0;
  steps.forEach((index, step) => {
    const binsLeft = limit - marks.length;
    if (steps.length - step >= binsLeft && index - binned < (sorted.length - binned) / binsLeft) return;
    const middle = sorted[index - 1] / 2 + sorted[index] / 2;
    // Between neighbouring or infinite numbers the middle is not below the upper one.
    marks.push(middle < sorted[index] ? middle : sorted[index - 1]);
    binned = index;
  });
  return [...marks, Infinity];
}
