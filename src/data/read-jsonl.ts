import { InputError, messageOf } from '../protocol/errors';
import { checkNesting, checkTableSize } from '../protocol/limits';
import type { Reading } from '../protocol/study/reading';
import { quote } from '../protocol/words';
import { ColumnBuilder, fillColumns } from './columns/builder';
import { columnNames } from './columns/names';
import { JSON_STRING, parseLooseJson } from './text/loose-json';
import { notationOf } from './columns/notation';
import type { Table } from './table';
import { decodeText, type Text } from './text/text';
import { addCell } from './columns/typed-cells';

const STRING_OR_BRACKET = new RegExp(String.raw`(${JSON_STRING})(\s*:)?|[{}]`, 'g');
const REMEDY = 'Write one object per line, as to_json(orient="records", lines=True) does.';

function placeOf(name: string, line: number): string {
  return `${quote(name)}, line ${line + 1}`;
}

function parseRow(name: string, line: number, source: string): Record<string, unknown> {
  if (source.includes('[') || source.lastIndexOf('{') > 0) checkNesting(source, `${placeOf(name, line)} has`);
  let row: unknown;
  try {
    row = parseLooseJson(source);
  } catch (error) {
    throw new InputError(`${placeOf(name, line)}: this is not valid JSON (${messageOf(error)}). ${REMEDY}`);
  }
  if (typeof row !== 'object' || row === null || Array.isArray(row)) {
    throw new InputError(`${placeOf(name, line)}: this is not a JSON object. ${REMEDY}`);
  }
  return row as Record<string, unknown>;
}

/** In the order written: a parsed object moves keys such as "0" to the front and hides repeats. */
function keysOf(source: string): string[] {
  const keys: string[] = [];
  let depth = 0;
  for (const [token, text, colon] of source.matchAll(STRING_OR_BRACKET)) {
    if (!text) depth += token === '{' ? 1 : -1;
    else if (colon && depth === 1) keys.push(JSON.parse(text) as string);
  }
  return keys;
}

function* filledLines(text: Text): Iterable<[line: number, source: string]> {
  let line = 0;
  for (const piece of text.pieces()) {
    for (const source of piece.slice(0, -1).split('\n')) {
      if (source.trim()) yield [line, source];
      line++;
    }
  }
}

export function readJsonl(name: string, bytes: Buffer, reading: Reading): Table {
  const text = decodeText(name, bytes, reading.encoding);
  const notation = notationOf(reading);
  const keys = new Set<string>();
  const builders: ColumnBuilder[] = [];

  function addColumns(line: number, source: string, rowsAbove: number): void {
    const written = keysOf(source);
    columnNames(placeOf(name, line), written);
    const added = written.filter((key) => !keys.has(key));
    checkTableSize(`${quote(name)} has`, text.lineCount, keys.size + added.length);
    for (const key of added) {
      const builder = new ColumnBuilder(text.lineCount, notation);
      for (let row = 0; row < rowsAbove; row++) builder.addText('');
      keys.add(key);
      builders.push(builder);
    }
  }

  const lines = fillColumns(builders, () => {
    const starts = new Uint32Array(text.lineCount + 1);
    let rowCount = 0;
    for (const [line, source] of filledLines(text)) {
      const row = parseRow(name, line, source);
      if (Object.keys(row).some((key) => !keys.has(key))) addColumns(line, source, rowCount);
      let at = 0;
      for (const key of keys) addCell(builders[at++], Object.hasOwn(row, key) ? row[key] : null);
      starts[rowCount++] = line;
      starts[rowCount] = line + 1;
    }
    return starts.slice(0, rowCount + 1);
  });
  const names = columnNames(quote(name), [...keys]);
  const columns = builders.map((builder, at) => builder.finish(names[at]));
  return { name, rowCount: lines.length - 1, columns, indexColumns: [], lines, warnings: text.warnings };
}
