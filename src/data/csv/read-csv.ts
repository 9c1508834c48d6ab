import { InputError } from '../../protocol/errors';
import { cellSpans, type HeaderLayout } from '../../protocol/layout';
import type { Reading } from '../../protocol/study/reading';
import { quote } from '../../protocol/words';
import { parseNumber } from '../columns/cells';
import { columnNames } from '../columns/names';
import { declaredDelimiter, detectDelimiter } from './dialect';
import { csvRecords } from './records';
import { detectDecimalMark } from '../grid/decimal-mark';
import type { Grid, GridRecord } from '../grid/grid';
import { findHeader, type Header } from '../grid/header';
import { notationOf } from '../columns/notation';
import { readGrid } from '../grid/read-grid';
import type { Table } from '../table';
import { decodeText, linesOf, type Text } from '../text/text';

/** Blanks the first lines rather than removing them, so that the others keep their numbers. */
function withoutFirstLines(text: Text, count: number): Text {
  function* pieces(): Iterable<string> {
    let left = count;
    for (const piece of text.pieces())
      yield left > 0 ? piece.replace(/[^\n]*\n/g, (line) => (left-- > 0 ? '\n' : line)) : piece;
  }
  return { ...text, pieces };
}

/** Names and categories contain spaces too, so where such columns begin would be a guess. */
function looksSpaceSeparated({ columns }: Table): boolean {
  if (columns.length !== 1 || columns[0].kind !== 'category' || !columns[0].name.includes(' ')) return false;
  const rows = (columns[0].spelling?.levels ?? []).slice(0, 100).map((level) => level.trim().split(/ +/));
  return rows.every((words) => words.length > 1 && words.some((word) => parseNumber(word) !== undefined));
}

function placeHeader(name: string, text: Text, delimiter: string, header: Header): HeaderLayout {
  const { line, nextLine } = header.record;
  const spans = nextLine > line ? cellSpans(linesOf(text, line, nextLine), delimiter, line) : [];
  const cells = columnNames(quote(name), header.cells).map((column, at) => ({
    column,
    span: spans[header.hasRowNames ? at - 1 : at],
  }));
  return { line, delimiter, cells };
}

export function readCsv(name: string, bytes: Buffer, reading: Reading, usualDelimiter: string): Table {
  const whole = decodeText(name, bytes, reading.encoding);
  const declared = declaredDelimiter(whole);
  const text = withoutFirstLines(whole, Math.max(declared ? 1 : 0, reading.skipLines ?? 0));
  const delimiter = declared ?? detectDelimiter(text, usualDelimiter, reading.delimiter);
  const { decimal, warnings } = detectDecimalMark(name, text, delimiter, reading.decimal);
  const notation = notationOf({ ...reading, decimal });
  const records = (): Iterable<GridRecord> => csvRecords(name, text, delimiter);
  const grid: Grid = { name, lineNoun: 'line', lineCount: text.lineCount, notation, records };
  const header = findHeader(grid, reading);
  const table = readGrid(grid, header);
  if (looksSpaceSeparated(table)) {
    throw new InputError(
      `${quote(name)} seems to separate its columns by spaces. Save it with commas or tabs, or set the delimiter (--delimiter space).`,
    );
  }
  return {
    ...table,
    header: placeHeader(name, text, delimiter, header),
    warnings: [...text.warnings, ...warnings, ...table.warnings],
  };
}
