import { InputError, messageOf } from '../protocol/errors';
import { listOf, quote } from '../protocol/words';
import { parseNumber } from './cells';
import type { GridRecord } from './grid';
import { readGrid } from './read-grid';
import type { Table } from './table';
import { hasTimeOfDay, spellCell } from './typed-cells';

interface Sheet {
  sheet: string;
  data: unknown[][];
}

async function readSheets(name: string, bytes: Buffer): Promise<Sheet[]> {
  const { default: readWorkbook } = await import('read-excel-file/node');
  try {
    return await readWorkbook(bytes, { trim: false });
  } catch (error) {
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

function* recordsOf(rows: readonly unknown[][]): Iterable<GridRecord> {
  const width = rows.reduce((widest, row) => Math.max(widest, row.length), 0);
  const timed = Array.from({ length: width }, (_, at) => rows.some((row) => hasTimeOfDay(row[at])));
  for (const [line, row] of rows.entries()) {
    yield { cells: timed.map((withTime, at) => spellCell(row[at], withTime)), line, nextLine: line + 1 };
  }
}

export async function readXlsx(name: string, bytes: Buffer): Promise<Table> {
  const sheets = (await readSheets(name, bytes)).filter(({ data }) => data.some(filledCells));
  const chosen = chooseSheet(sheets);
  const rows = chosen?.data.map((row) => row.map(onTheSecond)) ?? [];
  const { rowCount, columns, warnings } = readGrid({
    name,
    lineNoun: 'row',
    lineCount: rows.length,
    parse: parseNumber,
    records: () => recordsOf(rows),
  });
  if (chosen && sheets.length > 1) {
    const others = sheets.filter((sheet) => sheet !== chosen).map(({ sheet }) => sheet);
    warnings.unshift(
      `Read the sheet ${quote(chosen.sheet)} of ${quote(name)}, and not ${listOf(others)}. ` +
        'To read another, move it to the front.',
    );
  }
  return { name, rowCount, columns, indexColumns: [], warnings };
}
