import { InputError, messageOf } from '../../protocol/errors';
import type { Reading } from '../../protocol/study/reading';
import { listOf, quote } from '../../protocol/words';
import { detectDecimalMark } from '../grid/decimal-mark';
import type { Grid, GridRecord } from '../grid/grid';
import { findHeader } from '../grid/header';
import { type Notation, notationOf } from '../columns/notation';
import { readGrid } from '../grid/read-grid';
import type { Table } from '../table';
import { hasTimeOfDay, spellCell } from '../columns/typed-cells';
import { surveyWorkbook } from './workbook';

interface Sheet {
  sheet: string;
  data: unknown[][];
}

async function readSheets(name: string, bytes: Buffer): Promise<{ sheets: Sheet[]; warnings: string[] }> {
  const { default: readWorkbook } = await import('read-excel-file/node');
  try {
    const warnings = surveyWorkbook(name, bytes);
    return { sheets: await readWorkbook(bytes, { trim: false }), warnings };
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `${quote(name)} is cut short, damaged or not an Excel workbook (${messageOf(error)}). ` +
        'Save it again as .xlsx, without a password.',
      { cause: error },
    );
  }
}

function filledCells(row: readonly unknown[]): number {
  return row.filter((cell) => cell !== null).length;
}

/** The first sheet that looks like a table, which passes over a cover sheet of notes. */
function chooseSheet(sheets: readonly Sheet[]): Sheet | undefined {
  const hasRows = (sheet: Sheet, width: number): boolean =>
    sheet.data.filter((row) => filledCells(row) >= width).length > 1;
  return sheets.find((sheet) => hasRows(sheet, 2)) ?? sheets.find((sheet) => hasRows(sheet, 1)) ?? sheets[0];
}

/** Excel stores fractions of a day, and the library rounds them down, often to just before the second. */
function onTheSecond(cell: unknown): unknown {
  return cell instanceof Date && cell.getUTCMilliseconds() === 999 ? new Date(cell.getTime() + 1) : cell;
}

function* recordsOf(rows: readonly unknown[][], skipped: number, { spell }: Notation): Iterable<GridRecord> {
  const width = rows.reduce((widest, row) => Math.max(widest, row.length), 0);
  const timed = Array.from({ length: width }, (_, at) => rows.some((row) => hasTimeOfDay(row[at])));
  for (let line = skipped; line < rows.length; line++) {
    const cells = timed.map((withTime, at) => {
      const cell = rows[line][at];
      return typeof cell === 'number' ? spell(cell) : spellCell(cell, withTime);
    });
    yield { cells, line, nextLine: line + 1 };
  }
}

/** The cells of text that may be numbers, as lines of CSV. Cells that are numbers say nothing about their marks. */
function* numbersAsText(rows: readonly unknown[][]): Iterable<string> {
  for (const row of rows)
    for (const cell of row) if (typeof cell === 'string' && /\d[.,]\d/.test(cell)) yield `"${cell}"\n`;
}

/** As in Excel, letter case does not tell sheets apart. */
function sheetNamed(name: string, sheets: readonly Sheet[], wanted: string): Sheet {
  const found = sheets.find(({ sheet }) => sheet.trim().toLowerCase() === wanted.trim().toLowerCase());
  if (found) return found;
  const names = listOf(sheets.map(({ sheet }) => sheet));
  throw new InputError(
    `${quote(name)} has no sheet ${quote(wanted)}. Set the sheet (--sheet) to one of ${names}.`,
  );
}

export async function readXlsx(name: string, bytes: Buffer, reading: Reading): Promise<Table> {
  const { sheets, warnings } = await readSheets(name, bytes);
  const filled = sheets.filter(({ data }) => data.some(filledCells));
  const wanted = filled.length > 1 ? reading.sheet : undefined;
  const chosen = wanted === undefined ? chooseSheet(filled) : sheetNamed(name, sheets, wanted);
  if (chosen && filled.length > 1 && wanted === undefined) {
    const others = filled.filter((sheet) => sheet !== chosen).map(({ sheet }) => sheet);
    warnings.push(
      `Read the sheet ${quote(chosen.sheet)} of ${quote(name)}, and not ${listOf(others)}. ` +
        'Set the sheet (--sheet) to confirm or change that.',
    );
  }
  const rows = chosen?.data.map((row) => row.map(onTheSecond)) ?? [];
  const doubtful = [...numbersAsText(rows)];
  const { decimal, warnings: ofMark } = detectDecimalMark(
    name,
    { pieces: () => doubtful },
    ',',
    reading.decimal,
  );
  const notation = notationOf({ ...reading, decimal });
  const records = (): Iterable<GridRecord> => recordsOf(rows, reading.skipLines ?? 0, notation);
  const grid: Grid = { name, lineNoun: 'row', lineCount: rows.length, notation, records };
  const { rowCount, columns, warnings: ofLayout } = readGrid(grid, findHeader(grid, reading));
  return { name, rowCount, columns, indexColumns: [], warnings: [...warnings, ...ofMark, ...ofLayout] };
}
