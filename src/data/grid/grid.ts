/** What CSV files and spreadsheets have in common: records of text, with a header somewhere near the top. */
import type { Notation } from '../columns/notation';

/** How many records are looked at to find the delimiter and the header. */
export const SAMPLE_SIZE = 100;

export interface GridRecord {
  cells: string[];
  /** From 0. A quoted line break makes a record span several lines. */
  line: number;
  nextLine: number;
}

export interface Grid {
  name: string;
  /** What the user's editor calls a line. */
  lineNoun: 'line' | 'row';
  lineCount: number;
  notation: Notation;
  /** Starts from the top on each call. */
  records(): Iterable<GridRecord>;
}

export function isEmpty(cell: string): boolean {
  return cell.trim() === '';
}

export function isBlank(record: GridRecord): boolean {
  return record.cells.every(isEmpty);
}

/** On a tie, the larger; 0 when there are none. */
export function mostCommon(sizes: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const size of sizes) counts.set(size, (counts.get(size) ?? 0) + 1);
  const [[size] = [0]] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0]);
  return size;
}

export function usualWidth(records: readonly GridRecord[]): number {
  return mostCommon(records.map(({ cells }) => cells.length));
}
