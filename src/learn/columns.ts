import { range } from '../math/vectors';
import { emptyRows, type Rows } from '../models/rows';

/** Some columns of the listed rows, or else of all. */
export function pickColumns(
  { count, width, cells }: Rows,
  columns: readonly number[],
  rows?: readonly number[],
): Rows {
  const picked = emptyRows(rows?.length ?? count, columns.length);
  for (let row = 0; row < picked.count; row++) {
    const start = (rows ? rows[row] : row) * width;
    for (let index = 0; index < columns.length; index++) {
      picked.cells[row * columns.length + index] = cells[start + columns[index]];
    }
  }
  return picked;
}

/** Writes the rows of `source` to some columns of `target`: to the listed rows, or else to the first ones. */
export function placeColumns(
  source: Rows,
  target: Rows,
  columns: readonly number[],
  rows?: readonly number[],
): void {
  for (let row = 0; row < source.count; row++) {
    const start = (rows ? rows[row] : row) * target.width;
    for (let index = 0; index < columns.length; index++)
      target.cells[start + columns[index]] = source.cells[row * source.width + index];
  }
}

/** `rows`, followed by some columns of `others`. */
export function beside(rows: Rows, others: Rows, columns: number[]): Rows {
  if (columns.length === 0) return rows;
  const joined = emptyRows(rows.count, rows.width + columns.length);
  placeColumns(rows, joined, range(rows.width));
  placeColumns(pickColumns(others, columns), joined, range(joined.width).slice(rows.width));
  return joined;
}

export function columnOf(rows: Rows, column: number): Float64Array {
  return pickColumns(rows, [column]).cells;
}

/** Numbers equal rows alike, in order of first appearance. `firsts` holds the first row of each number. */
export function distinctRows({ count, width, cells }: Rows): { numbers: Int32Array; firsts: number[] } {
  const words = wordsOf(cells);
  const mask = 2 ** Math.ceil(Math.log2(2 * count + 1)) - 1;
  const table = new Int32Array(mask + 1).fill(-1);
  const isSame = (row: number, other: number): boolean => {
    for (let column = 0; column < width; column++) {
      if (!Object.is(cells[row * width + column], cells[other * width + column])) return false;
    }
    return true;
  };
  const numbers = new Int32Array(count);
  const firsts: number[] = [];
  for (let row = 0; row < count; row++) {
    let place = hashWords(words, 2 * row * width, 2 * (row + 1) * width, 0) & mask;
    while (table[place] >= 0 && !isSame(row, firsts[table[place]])) place = (place + 1) & mask;
    if (table[place] < 0) table[place] = firsts.push(row) - 1;
    numbers[row] = table[place];
  }
  return { numbers, firsts };
}

/** A 64-bit digest, by which to recognise cells seen before. */
export function fingerprint(cells: Float64Array): string {
  const words = wordsOf(cells);
  return [1, 2].map((seed) => hashWords(words, 0, words.length, seed).toString(36)).join();
}

function wordsOf(cells: Float64Array): Int32Array {
  return new Int32Array(cells.buffer, cells.byteOffset, 2 * cells.length);
}

function hashWords(words: Int32Array, start: number, end: number, seed: number): number {
  let hash = seed;
  for (let at = start; at < end; at++) {
    // Whole numbers differ only in their high bits, which the shifts bring down.
    hash = Math.imul(hash ^ words[at] ^ (words[at] >>> 16), 0x85ebca6b);
    hash ^= hash >>> 15;
  }
  return hash;
}
