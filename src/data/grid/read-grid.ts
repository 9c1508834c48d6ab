/** Reads the rows below a grid's header into a table. */
import { InputError } from '../../protocol/errors';
import { checkTableSize } from '../../protocol/limits';
import { countOf, quote } from '../../protocol/words';
import { ColumnBuilder, fillColumns } from '../columns/builder';
import { columnNames } from '../columns/names';
import { type Grid, type GridRecord, isBlank, isEmpty } from './grid';
import { type Header, arePositions } from './header';
import type { Column, Table } from '../table';

const IF_DATA = 'If it is a row of data, add column names above it, or turn the header off (--no-header).';
const TOTAL = /^\s*(?:grand )?(?:totals?|sum):?\s*$/i;

interface Rows {
  lines: Uint32Array;
  last?: GridRecord;
  /** The first row of empty cells that has data below it. */
  skipped?: GridRecord;
}

function placeOf(grid: Grid, record: GridRecord): string {
  return `${quote(grid.name)}, ${grid.lineNoun} ${record.line + 1}`;
}

function checkRow(grid: Grid, header: Header, record: GridRecord, isFirst: boolean): void {
  const { cells } = record;
  const width = header.cells.length;
  const hasSpareDelimiter =
    header.hasTrailingDelimiter && cells.length === width + 1 && isEmpty(cells[width]);
  if (cells.length !== width && !hasSpareDelimiter) {
    const remedy =
      cells.length > width
        ? 'Put quotes around cells that contain the delimiter, or add the missing column names.'
        : 'Add the missing cells, or delete the line.';
    // A fault in the very first row more likely lies in what was guessed above it.
    const guesses = isFirst ? ' Or set the delimiter (--delimiter) or the lines to skip (--skip-lines).' : '';
    throw new InputError(
      `${placeOf(grid, record)}: found ${countOf(cells.length, 'cell')}, but the table has ` +
        `${countOf(width, 'column')}. ${remedy}${guesses}`,
    );
  }
  const repeatsHeader =
    width > 1 && cells[1] === header.cells[1] && cells.every((cell, at) => cell === header.cells[at]);
  if (repeatsHeader && cells.some((cell) => !isEmpty(cell) && grid.notation.parse(cell) === undefined)) {
    throw new InputError(
      `${placeOf(grid, record)}: the header appears again, as it does when files are joined. Delete it there.`,
    );
  }
}

function addRows(grid: Grid, header: Header, builders: readonly ColumnBuilder[]): Rows {
  const lines = new Uint32Array(grid.lineCount + 1);
  let rowCount = 0;
  let last, skipped, emptyRow: GridRecord | undefined;
  for (const record of grid.records()) {
    if (record.line < header.record.nextLine) continue;
    const { cells } = record;
    if (isBlank(record)) {
      // Unlike a blank line, this could be a row whose values are all missing.
      if (cells.length === builders.length) emptyRow ??= record;
      continue;
    }
    checkRow(grid, header, record, rowCount === 0);
    for (let at = 0; at < builders.length; at++) {
      builders[at].addText(header.isPadded ? cells[at].trim() : cells[at]);
    }
    lines[rowCount++] = record.line;
    last = record;
    skipped = emptyRow;
  }
  lines[rowCount] = last?.nextLine ?? 0;
  return { lines: lines.slice(0, rowCount + 1), last, skipped };
}

function layoutWarnings(grid: Grid, header: Header, rows: Rows, columns: readonly Column[]): string[] {
  const warnings: string[] = [];
  const warn = (record: GridRecord, text: string): number =>
    warnings.push(`${placeOf(grid, record)}: ${text}`);
  const names = header.cells.filter((cell) => !isEmpty(cell));
  const numbers = names.filter((name) => grid.notation.parse(name) !== undefined);
  if (header.title) {
    warn(
      header.record,
      'this was taken for the header, and the text above it was skipped as a title. Set the lines to skip (--skip-lines) to confirm or change that.',
    );
  }
  if (numbers.length > 0 && !arePositions(numbers)) {
    warn(header.record, `the header holds numbers such as ${quote(numbers[0])}. ${IF_DATA}`);
  }
  const unnamed = columns.filter(
    ({ name }, at) => at > 0 && name.startsWith('Unnamed: ') && !names.includes(name),
  );
  if (unnamed.length > 0) {
    warn(
      header.record,
      `the header has an empty cell above ${quote(unnamed[0].name)}. Name the column, or delete it.`,
    );
  }
  if (header.hasRowNames) {
    warn(
      header.record,
      'the header is one cell short, so the first column was read as row names, as R writes them.',
    );
  }
  if (rows.skipped) warn(rows.skipped, 'this row is empty. Empty rows were skipped.');
  if (rows.last && TOTAL.test(rows.last.cells.find((cell) => !isEmpty(cell)) ?? '')) {
    warn(rows.last, 'the last row looks like a total, but was read as data. Delete it if it is one.');
  }
  return warnings;
}

function isUnused(column: Column): boolean {
  return column.spelling?.levels.length === 0;
}

export function readGrid(grid: Grid, header: Header): Table {
  const mayBeData = header.cells.some((cell) => grid.notation.parse(cell) !== undefined);
  const names = columnNames(placeOf(grid, header.record), header.cells, mayBeData ? ` ${IF_DATA}` : '');
  const capacity = grid.lineCount - header.record.nextLine;
  checkTableSize(`${quote(grid.name)} has`, capacity, names.length);
  const builders = names.map(() => new ColumnBuilder(capacity, grid.notation));
  const rows = fillColumns(builders, () => addRows(grid, header, builders));
  const columns = builders
    .map((builder, at) => builder.finish(names[at]))
    // Spreadsheets save the empty margins around a table too.
    .filter((column, at) => !(isEmpty(header.cells[at]) && isUnused(column)));
  return {
    name: grid.name,
    rowCount: rows.lines.length - 1,
    columns,
    indexColumns: [],
    lines: rows.lines,
    warnings: layoutWarnings(grid, header, rows, columns),
  };
}
