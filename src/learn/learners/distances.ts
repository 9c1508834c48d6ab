import { norm, mean, range } from '../../math/vectors';
import type { Rows } from '../../models/rows';
import { columnOf } from '../columns';

/** One column of some rows, ready for distances. */
interface Axis {
  /** What a squared difference counts for. Undefined for codes, which are either equal or not. */
  weight: number | undefined;
  values: Float64Array;
}

export interface Points {
  count: number;
  axes: Axis[];
}

/** The code of a missing category, which is a category of its own. */
const MISSING = -Number.MAX_VALUE;

/**
 * Places sets of rows in one space. Numbers are standardised by the reference rows, and two different categories
 * are as far apart as two numbers drawn at random. A missing number is the mean, and differs from any present one.
 */
export function placeRows(sets: Rows[], reference: Rows, categorical: readonly boolean[]): Points[] {
  const axes = range(reference.width).map((column): Axis[][] => {
    const runs = sets.map((rows) => columnOf(rows, column));
    if (categorical[column])
      return runs.map((run) => [codeAxis(run, (code) => (Number.isNaN(code) ? MISSING : code))]);
    const present = columnOf(reference, column).filter(Number.isFinite);
    const centre = mean(present) || 0;
    const varies = present.some((value) => value !== present[0]);
    // The squared difference of two draws is twice the variance on average.
    const weight = varies ? present.length / (2 * norm(present.map((value) => value - centre)) ** 2) : 0;
    const hasGaps = runs.some((run) => !run.every(Number.isFinite));
    return runs.map((run) => [
      { weight, values: run.map((value) => (Number.isFinite(value) ? value : centre)) },
      ...(hasGaps ? [codeAxis(run, (value) => Number(Number.isFinite(value)))] : []),
    ]);
  });
  return sets.map(({ count }, set) => ({ count, axes: axes.flatMap((column) => column[set]) }));
}

function codeAxis(values: Float64Array, codeOf: (value: number) => number): Axis {
  return { weight: undefined, values: values.map(codeOf) };
}

/**
 * Measures squared distances from one point to all of `points`. They are rounded to single precision, so that
 * rounding errors do not break ties. Each call overwrites the last one's answer.
 */
export function distancesTo(
  points: Points,
  packs = packCodes(points),
): (from: Points, point: number) => Float32Array {
  const { count, axes } = points;
  const totals = new Float64Array(count);
  const rounded = new Float32Array(count);
  const loose = range(axes.length).filter((axis) => !packs.some(({ bytes }) => bytes.has(axis)));
  const coded = loose.filter((axis) => axes[axis].weight === undefined);
  const numeric = loose.filter((axis) => axes[axis].weight);
  return (from, point) => {
    const ownOf = (axis: number): number => from.axes[axis].values[point];
    totals.fill(0);
    for (const { words, bytes } of packs) addByteMismatches(totals, words, wordOf(bytes, from, point));
    for (const axis of coded) addMismatches(totals, axes[axis].values, ownOf(axis));
    for (let first = 0; first < numeric.length; first += 3) {
      const [one, two, three] = numeric
        .slice(first, first + 3)
        .map((axis) => ({ values: axes[axis].values, weight: axes[axis].weight ?? 0, own: ownOf(axis) }));
      addSquares(totals, one, two ?? { ...one, weight: 0 }, three ?? { ...one, weight: 0 });
    }
    rounded.set(totals);
    return rounded;
  };
}

/** Up to four axes of codes in one word for each point, so that they are compared at once. */
export interface Pack {
  /** For each of the axes, the byte of each code. */
  bytes: Map<number, Map<number, number>>;
  words: Int32Array;
}

/** The byte of a code that none of the packed points has. */
const STRANGER = 255;

export function packCodes(points: Points): Pack[] {
  const coded = points.axes.flatMap(({ weight, values }, axis) => {
    const codes = weight === undefined ? [...new Set(values)] : [];
    const fits = codes.length > 0 && codes.length <= STRANGER;
    return fits ? [[axis, new Map(codes.map((code, byte) => [code, byte]))] as const] : [];
  });
  return range(Math.ceil(coded.length / 4)).map((pack) => {
    const bytes = new Map(coded.slice(4 * pack, 4 * pack + 4));
    return { bytes, words: new Int32Array(points.count).map((_, point) => wordOf(bytes, points, point)) };
  });
}

function wordOf(bytes: Pack['bytes'], { axes }: Points, point: number): number {
  let word = 0;
  for (const [axis, byteOf] of bytes) word = (word << 8) | (byteOf.get(axes[axis].values[point]) ?? STRANGER);
  return word;
}

function addByteMismatches(totals: Float64Array, words: Int32Array, own: number): void {
  for (let at = 0; at < totals.length; at++) {
    const changed = words[at] ^ own;
    // The top bit of each byte that is not zero. The product sums those in its highest byte.
    const flags = (((changed & 0x7f7f7f7f) + 0x7f7f7f7f) | changed) >>> 7;
    totals[at] += Math.imul(flags & 0x01010101, 0x01010101) >>> 24;
  }
}

function addMismatches(totals: Float64Array, codes: Float64Array, own: number): void {
  for (let at = 0; at < totals.length; at++) totals[at] += +(codes[at] !== own);
}

/** An axis of numbers, with the value to measure from. */
interface Ruler {
  values: Float64Array;
  weight: number;
  own: number;
}

/** Three axes share one pass over the totals. */
function addSquares(totals: Float64Array, first: Ruler, second: Ruler, third: Ruler): void {
  for (let at = 0; at < totals.length; at++)
    totals[at] = totals[at] + squareAt(first, at) + squareAt(second, at) + squareAt(third, at);
}

function squareAt({ values, weight, own }: Ruler, at: number): number {
  const gap = values[at] - own;
  return weight * gap * gap;
}
