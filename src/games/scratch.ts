import type { Rows } from '../models/rows';

/** The most cells that are kept between uses: 32 MB. */
const MOST_KEPT = 2 ** 22;

let spare: Float64Array | undefined;

/**
 * Lends rows with arbitrary cells until `use` is done. Fresh memory for every batch would take as long as a
 * small network does. Only one loan at a time gets the kept cells, so jobs that take turns never share them.
 */
export async function withScratchRows<Result>(
  count: number,
  width: number,
  use: (rows: Rows) => Promise<Result>,
): Promise<Result> {
  const size = count * width;
  const cells = spare && spare.length >= size ? spare : new Float64Array(size);
  spare = undefined;
  const result = await use({ count, width, cells: cells.subarray(0, size) });
  if (cells.length <= MOST_KEPT) spare = cells;
  return result;
}

/** Fills `cells` with copies of its first `count`. */
export function repeatCells(cells: Float64Array, count: number): void {
  for (let done = count; done < cells.length; done *= 2) cells.copyWithin(done, 0, done);
}
