import type { HeaderLayout } from '../protocol/layout';

/** Cells as the file spells them. A code indexes `levels`; an empty or null cell has code -1. */
export interface Spelling {
  codes: Int32Array;
  levels: string[];
}

export interface Column {
  name: string;
  kind: 'number' | 'boolean' | 'category';
  /** The number, 0 or 1 for a boolean, or the spelling's code for a category. NaN is missing. */
  values: Float64Array;
  /**
   * Always there for categories. Numbers and booleans keep it while they have few distinct cells,
   * because a model that takes text must see the postcode `01234` and not 1234.
   */
  spelling?: Spelling;
}

export interface Table {
  /** The file's name without its folder, for messages. */
  name: string;
  rowCount: number;
  columns: Column[];
  /** Names of the columns that pandas wrote as its index. They are no features by default. */
  indexColumns: string[];
  /** For text files, the line (from 0) on which each row starts, and then the line after the last row. */
  lines?: Uint32Array;
  /** For delimited text. */
  header?: HeaderLayout;
  /** What the reader had to assume. */
  warnings: string[];
}

export function findColumn(table: Table, name: string): Column | undefined {
  return table.columns.find((column) => column.name === name);
}

/** A cell as the file spells it; empty when the cell is. */
export function cellText(column: Column, row: number): string {
  if (column.spelling) return column.spelling.levels[column.spelling.codes[row]] ?? '';
  return Number.isNaN(column.values[row]) ? '' : String(column.values[row]);
}

/**
 * The row on a line (from 0) of a text file: undefined up to the header and after the last row.
 * A blank line between rows counts as part of the row above it.
 */
export function rowAtLine(table: Table, line: number): number | undefined {
  const { lines, rowCount } = table;
  if (!lines || !(line >= lines[0] && line < lines[rowCount])) return undefined;
  let low = 0;
  let high = rowCount;
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (lines[middle] <= line) low = middle;
    else high = middle;
  }
  return low;
}
