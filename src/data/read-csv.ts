import { InputError } from '../protocol/errors';
import { cellSpans, type HeaderLayout } from '../protocol/layout';
import { quote } from '../protocol/words';
import { parseNumber } from './cells';
import { columnNames } from './column-names';
import { declaredDelimiter, detectDecimalMark, detectDelimiter } from './csv-dialect';
import { csvRecords } from './csv-records';
import type { Grid, GridRecord } from './grid';
import { findHeader, type Header } from './header';
import { readGrid } from './read-grid';
import type { Table } from './table';
import { decodeText, linesOf, type Text } from './text';

/** Blanks the first line rather than removing it, so that the others keep their numbers. */
function withoutFirstLine(text: Text): Text {
  function* pieces(): Iterable<string> {
    let isFirst = true;
    for (const piece of text.pieces()) {
      yield isFirst ? piece.slice(piece.indexOf('\n')) : piece;
      isFirst = false;
    }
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
  const spans = cellSpans(linesOf(text, line, nextLine), delimiter, line);
  const cells = columnNames(quote(name), header.cells).map((column, at) => ({
    column,
    span: spans[header.hasRowNames ? at - 1 : at],
  }));
  return { line, delimiter, cells };
}

export function readCsv(name: string, bytes: Buffer, usualDelimiter: string): Table {
  const whole = decodeText(name, bytes);
  const declared = declaredDelimiter(whole);
  const text = declared ? withoutFirstLine(whole) : whole;
  const delimiter = declared ?? detectDelimiter(text, usualDelimiter);
  const { parse, warnings } = detectDecimalMark(name, text, delimiter);
  const records = (): Iterable<GridRecord> => csvRecords(name, text, delimiter);
  const grid: Grid = { name, lineNoun: 'line', lineCount: text.lineCount, parse, records };
  const header = findHeader(grid);
  const table = readGrid(grid, header);
  if (looksSpaceSeparated(table)) {
    throw new InputError(
      `${quote(name)} seems to separate its columns by spaces. Save it with commas or tabs.`,
    );
  }
  return {
    ...table,
    header: placeHeader(name, text, delimiter, header),
    warnings: [...text.warnings, ...warnings, ...table.warnings],
  };
}
