import { valueIn, type Variable } from '../../games/samplers/variables';
import type { Rows } from '../../models/rows';
import { isSame, spreadOf } from './axes';

/** Squared distances from `row` to each reference row. Another category, or missing against present, counts 1. */
export function squaredDistances(variables: Variable[], row: Rows): Float64Array {
  const squares = new Float64Array(variables[0]?.values.length ?? 0);
  for (const variable of variables) {
    const own = valueIn(variable, row, 0);
    const scale = variable.kind === 'category' ? NaN : spreadOf(variable).scale;
    variable.values.forEach((value, other) => {
      const gap = (value - own) / scale;
      squares[other] += Number.isNaN(gap) ? Number(!isSame(value, own)) : gap ** 2;
    });
  }
  return squares;
}

/**
 * A flag for each reference row that shares the row's bin of one player. A number's bins are its quartiles
 * and "missing", a category's are its values, and a group's bin is the quarter of the rows nearest to the row.
 */
export function sameBin(variables: Variable[], row: Rows): boolean[] {
  const distances = squaredDistances(variables, row);
  const equal = Array.from(distances, (distance) => distance === 0);
  const [variable] = variables;
  let same = equal;
  if (variables.length > 1) {
    const [reach] = quartiles(distances);
    same = Array.from(distances, (distance) => distance <= reach);
  } else if (variable.kind !== 'category') {
    const edges = quartiles(variable.values.filter(Number.isFinite));
    const binOf = (value: number): number =>
      Number.isNaN(value) ? -1 : edges.filter((edge) => edge < value).length;
    const own = binOf(valueIn(variable, row, 0));
    same = Array.from(variable.values, (value) => binOf(value) === own);
  }
  // Heavy ties can put every row in one bin, which would hide a feature that does vary.
  return same.every(Boolean) ? equal : same;
}

function quartiles(values: Float64Array): number[] {
  const sorted = values.toSorted();
  return [1, 2, 3].map((quarter) => sorted[Math.floor(((sorted.length - 1) * quarter) / 4)]);
}
