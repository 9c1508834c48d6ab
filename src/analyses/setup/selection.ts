import type { Table } from '../../data/table';
import { range } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import { countOf, quote } from '../../protocol/words';

/** The rows that a list such as `0,5,10-19` names, in its order and once each. */
export function selectRows(list: string | undefined, table: Table): number[] {
  if (list === undefined || list.trim().toLowerCase() === 'all') return range(table.rowCount);
  const rows = new Set<number>();
  for (const item of list.split(',')) {
    const match = /^\s*(\d+)\s*(?:-\s*(\d+)\s*)?$/.exec(item);
    const [first, last] = [Number(match?.[1]), Number(match?.[2] ?? match?.[1])];
    if (!match || last < first) {
      throw new InputError(
        `${quote(item)} is no row or rising range of rows. Write them like 0,5,10-19, or write all.`,
      );
    }
    checkRow(last, table);
    for (let row = first; row <= last; row++) rows.add(row);
  }
  return [...rows];
}

/** For an analysis of a single row, which is the first unless another is named. */
export function selectOneRow(list: string | undefined, table: Table): number {
  const rows = selectRows(list ?? '0', table);
  if (rows.length === 1) return rows[0];
  throw new InputError(
    `This takes one row, and ${quote(list ?? '')} names ${rows.length}. Give one, such as --rows 0.`,
  );
}

export function checkRow(row: number, { name, rowCount }: Table): void {
  if (row < rowCount) return;
  throw new InputError(
    `${name} has no row ${row}: it has ${countOf(rowCount, 'row')}. Choose from 0 to ${rowCount - 1}.`,
  );
}

export function* inChunks<Item>(items: Item[], size: number): Generator<Item[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}
