import { cellText, type Table } from '../../data/table';
import { hashText, Random } from '../../math/random';

/**
 * For each row, a seeded number from 0 up to 1 that depends on the row's cells alone. A split by these numbers
 * keeps copies of a row together, and moves no row when others are added, deleted or reordered.
 */
export function lotsOf(table: Table, columnNames: string[], seed: number): Float64Array {
  const columns = table.columns.filter(({ name }) => columnNames.includes(name));
  return new Float64Array(table.rowCount).map((_, row) => {
    const cells = columns.map((column) =>
      column.kind === 'category' ? cellText(column, row) : column.values[row],
    );
    return new Random(seed, hashText(cells.join('\t'))).next();
  });
}

const LARGEST_SHARE = 0.3;
const MOST_HELD_OUT = 3000;

/** How much of a table to hold out. It changes in steps, so that few edits change it. */
export function heldOutShare(rowCount: number): number {
  let share = LARGEST_SHARE;
  while (share * rowCount > MOST_HELD_OUT) share /= 2;
  return share;
}
