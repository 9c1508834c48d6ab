/** Regressors stored by their entries other than zero, so that a category costs what a number does. */
import { addScaled, range } from '../../math/vectors';
import type { Measure } from './variables';

/** Rows to work through between two checkpoints. */
export const BLOCK_ROWS = 4096;

/** Adjacent columns of the matrix, of which each row fills one. */
export interface Band {
  width: number;
  /** For each row: which of the columns, and what it holds. */
  places: Uint8Array;
  values: Float64Array;
}

export function numberBand(values: Float64Array): Band {
  return { width: 1, places: new Uint8Array(values.length), values };
}

export function interceptBand(rowCount: number): Band {
  return numberBand(new Float64Array(rowCount).fill(1));
}

/** A category has a flag for each level but the commonest. */
export function bandOf({ values, levelCount }: Measure): Band {
  if (levelCount === 0) return numberBand(values);
  return {
    width: levelCount - 1,
    places: new Uint8Array(values.map((level) => Math.max(0, level - 1))),
    values: values.map((level) => Math.min(1, level)),
  };
}

/** The first column of each band, and then the number of columns. */
export function offsetsOf(bands: Band[]): number[] {
  const offsets = [0];
  for (const { width } of bands) offsets.push(offsets.at(-1)! + width);
  return offsets;
}

/** The matrix columns of the bands from `first` up to, but not including, `last`. */
export function columnsBetween(offsets: number[], first: number, last: number): number[] {
  return range(offsets[last]).slice(offsets[first]);
}

function multiplyBands(first: Band, second: Band, rows: Int32Array): Float64Array {
  const sums = new Float64Array(first.width * second.width);
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    sums[first.places[row] * second.width + second.places[row]] += first.values[row] * second.values[row];
  }
  return sums;
}

/** The sum over `rows` of the product of each two columns. */
export async function crossProducts(
  bands: Band[],
  rows: Int32Array,
  checkpoint: () => Promise<void>,
): Promise<Float64Array[]> {
  const offsets = offsetsOf(bands);
  const products = range(offsets.at(-1)!).map(() => new Float64Array(offsets.at(-1)!));
  for (const [first, band] of bands.entries()) {
    await checkpoint();
    for (let second = 0; second <= first; second++) {
      const { width } = bands[second];
      multiplyBands(band, bands[second], rows).forEach((sum, cell) => {
        const a = offsets[first] + Math.floor(cell / width);
        const b = offsets[second] + (cell % width);
        products[a][b] = products[b][a] = sum;
      });
    }
  }
  return products;
}

/** A combination of columns with length 1. */
export interface Direction {
  /** The column that it adds to the directions before it. */
  column: number;
  weights: Float64Array;
  /** Its product with each column. */
  products: Float64Array;
}

/** A column with less than this share of its squared length left repeats the others. */
const REDUNDANT_SHARE = 1e-5;

/** Gram-Schmidt on cross products: what `columns` add to the span of `known`. */
export function newDirections(
  products: Float64Array[],
  columns: number[],
  known: Direction[] = [],
): Direction[] {
  const all = [...known];
  for (const column of columns) {
    const weights = new Float64Array(products.length);
    weights[column] = 1;
    const rest = products[column].slice();
    for (const direction of all) {
      addScaled(weights, direction.weights, -direction.products[column]);
      addScaled(rest, direction.products, -direction.products[column]);
    }
    if (!(rest[column] > REDUNDANT_SHARE * products[column][column])) continue;
    const length = Math.sqrt(rest[column]);
    const scale = (value: number): number => value / length;
    all.push({ column, weights: weights.map(scale), products: rest.map(scale) });
  }
  return all.slice(known.length);
}
