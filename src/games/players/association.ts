import { countBelow, midRank } from '../../math/ranks';
import { range, sum } from '../../math/vectors';
import type { Variable } from '../samplers/variables';

/** How finely a number is cut to be compared with categories. */
const BINS = 8;

/** Kendall's tau-b in O(n log n), as Knight does it. Zero if either list is constant. */
export function kendallTau(first: Float64Array, second: Float64Array): number {
  const count = first.length;
  const order = range(count).sort((a, b) => first[a] - first[b] || second[a] - second[b]);
  const sorted = second.slice().sort();
  // A Fenwick tree counts the rows passed so far by the rank of their second value.
  const passed = new Int32Array(count + 1);
  let [discordant, firstTies, secondTies, jointTies, firstRun, jointRun] = [0, 0, 0, 0, 0, 0];
  order.forEach((row, place) => {
    const last = order[place - 1];
    firstRun = place > 0 && first[row] === first[last] ? firstRun + 1 : 0;
    jointRun = firstRun > 0 && second[row] === second[last] ? jointRun + 1 : 0;
    firstTies += firstRun;
    jointTies += jointRun;
    const rank = countBelow(sorted, second[row], true);
    secondTies += (rank - countBelow(sorted, second[row]) - 1) / 2;
    discordant += place;
    for (let at = rank; at > 0; at -= at & -at) discordant -= passed[at];
    for (let at = rank; at <= count; at += at & -at) passed[at]++;
  });
  const pairs = (count * (count - 1)) / 2;
  const scale = Math.sqrt((pairs - firstTies) * (pairs - secondTies));
  return scale > 0 ? (pairs - firstTies - secondTies + jointTies - 2 * discordant) / scale : 0;
}

/** Cramér's V with Bergsma's correction, without which many categories alone would look like dependence. */
function cramersV(first: Float64Array, second: Float64Array): number {
  const count = first.length;
  const [rows, columns] = [tally(first), tally(second)];
  const cells = new Map<number, number>();
  for (let at = 0; at < count; at++) {
    const cell = rows.codes[at] * columns.counts.length + columns.codes[at];
    cells.set(cell, (cells.get(cell) ?? 0) + 1);
  }
  const [height, width] = [rows.counts.length, columns.counts.length];
  const shares = [...cells].map(
    ([cell, held]) => held ** 2 / (rows.counts[Math.floor(cell / width)] * columns.counts[cell % width]),
  );
  const excess = sum(shares) - 1 - ((height - 1) * (width - 1)) / (count - 1);
  const most = Math.min(...[height - 1, width - 1].map((free) => free - free ** 2 / (count - 1)));
  return excess > 0 && most > 0 ? Math.sqrt(Math.min(1, excess / most)) : 0;
}

function tally(values: Float64Array): { codes: Float64Array; counts: number[] } {
  const codeOf = new Map([...new Set(values)].map((value, code) => [value, code]));
  const codes = values.map((value) => codeOf.get(value)!);
  const counts = new Array<number>(codeOf.size).fill(0);
  for (const code of codes) counts[code]++;
  return { codes, counts };
}

/** From 0 to 1, on the rows that have both: |tau-b|, or Cramér's V if either has unordered categories. */
export function association(first: Variable, second: Variable): number {
  const isComplete = (_: number, row: number): boolean =>
    !Number.isNaN(first.values[row]) && !Number.isNaN(second.values[row]);
  const sides = [first, second].map(({ kind, values }) => ({ kind, values: values.filter(isComplete) }));
  if (!sides.some(({ kind, values }) => kind === 'category' && new Set(values).size > 2))
    return Math.abs(kendallTau(sides[0].values, sides[1].values));
  const [rows, columns] = sides.map(({ kind, values }) => (kind === 'category' ? values : binned(values)));
  return cramersV(rows, columns);
}

/** Few distinct values, such as months, stay apart. */
function binned(values: Float64Array): Float64Array {
  if (new Set(values).size <= 2 * BINS) return values;
  const sorted = values.slice().sort();
  return values.map((value) => Math.floor((BINS * (midRank(sorted, value) - 0.5)) / values.length));
}
