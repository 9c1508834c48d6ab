/** Finds the header of a grid, and how the rows below line up with it. */
import { InputError } from '../../protocol/errors';
import { checkLimit } from '../../protocol/limits';
import type { Reading } from '../../protocol/study/reading';
import { quote } from '../../protocol/words';
import { type Grid, type GridRecord, SAMPLE_SIZE, isBlank, isEmpty, mostCommon, usualWidth } from './grid';

export interface Header {
  /** Where the table has no header, a record of no lines just above its first row. */
  record: GridRecord;
  /** One per column, so with an empty one in front when the rows have names. */
  cells: string[];
  /** R writes no header cell above its row names. */
  hasRowNames: boolean;
  /** Every row ends in a delimiter that the header lacks. */
  hasTrailingDelimiter: boolean;
  /** Every cell is padded, as in `a, b, c`, so the spaces are layout and not content. */
  isPadded: boolean;
  /** The first line of the title above the header, if there is one. */
  title?: GridRecord;
}

function sampleOf(grid: Grid): GridRecord[] {
  const sample: GridRecord[] = [];
  for (const record of grid.records()) {
    checkLimit('columns', record.cells.length, `${quote(grid.name)} has`);
    if (!isBlank(record) && sample.push(record) === SAMPLE_SIZE) break;
  }
  return sample;
}

/** The number of cells up to the last filled one. */
function extent({ cells }: GridRecord): number {
  return cells.findLastIndex((cell) => !isEmpty(cell)) + 1;
}

/** The `0, 1, 2` that pandas gives to the columns of a bare array. */
export function arePositions(names: readonly string[]): boolean {
  return names.every((name, position) => name.trim() === String(position));
}

/** How many records of title or comment come first. They are skipped only when a clear header follows. */
function titleLength(sample: readonly GridRecord[], grid: Grid): number {
  const width = mostCommon(sample.map(extent).filter((size) => size > 1));
  const isComment = ({ cells }: GridRecord): boolean => cells[0].startsWith('#');
  const hasNumber = ({ cells }: GridRecord): boolean =>
    cells.some((cell) => grid.notation.parse(cell) !== undefined);
  const first = sample.findIndex(
    (record) => extent(record) >= width && (!isComment(record) || extent(record) === width),
  );
  if (first < 1 || first === sample.length - 1) return 0;

  const candidate = sample[first];
  const names = candidate.cells.slice(0, width).filter((cell) => !isEmpty(cell));
  if (hasNumber(candidate) && !arePositions(names)) return 0;
  const areShort = sample.slice(0, first).every((record) => isComment(record) || extent(record) <= width / 2);
  // Longer records could be a header and rows with gaps, unless only the candidate is free of numbers.
  const standsOut = sample.slice(first + 1).every(hasNumber) && names.length >= width - 1;
  return areShort || (standsOut && !arePositions(names)) ? first : 0;
}

/**
 * Most cells rather than all, because quoted ones have lost their padding. Spaces around text alone do not
 * count: pandas writes those when they are part of the categories.
 */
function hasPadding(grid: Grid, header: GridRecord, rows: readonly GridRecord[]): boolean {
  const isPadded = (cell: string): boolean => cell !== cell.trim();
  const cells = [header, ...rows].flatMap((record) => record.cells.slice(1)).filter((cell) => cell !== '');
  const padded = cells.filter(isPadded);
  if (padded.length <= cells.length / 2) return false;
  return header.cells.some(isPadded) || padded.some((cell) => grid.notation.parse(cell) !== undefined);
}

function absentHeader(grid: Grid, [first, ...rows]: readonly GridRecord[]): Header {
  const cells = first.cells.map((_, at) => String(at));
  return {
    record: { cells, line: first.line, nextLine: first.line },
    cells,
    hasRowNames: false,
    hasTrailingDelimiter: false,
    isPadded: hasPadding(grid, first, rows),
  };
}

export function findHeader(grid: Grid, { header = true, skipLines }: Reading): Header {
  const sample = sampleOf(grid);
  if (sample.length === 0) {
    throw new InputError(`${quote(grid.name)} is empty. Choose a table with a header and at least one row.`);
  }
  if (!header) return absentHeader(grid, sample);
  const skipped = skipLines === undefined ? titleLength(sample, grid) : 0;
  const [record, ...rows] = sample.slice(skipped);
  const width = usualWidth(rows);
  // A delimiter at the end of the header alone names no column.
  const cells = record.cells.slice(0, Math.max(extent(record), width));

  const isOneShort = rows.length > 0 && rows.every((row) => row.cells.length === cells.length + 1);
  const hasTrailingDelimiter = isOneShort && rows.every((row) => extent(row) <= cells.length);
  const hasRowNames =
    isOneShort && !hasTrailingDelimiter && new Set(rows.map((row) => row.cells[0])).size === rows.length;
  return {
    record,
    cells: hasRowNames ? ['', ...cells] : cells,
    hasRowNames,
    hasTrailingDelimiter,
    isPadded: hasPadding(grid, record, rows),
    title: skipped > 0 ? sample[0] : undefined,
  };
}
