import { meaningOf, parseNumber, sortLabels } from '../../data/columns/cells';
import { cellText, type Column, findColumn, type Table } from '../../data/table';
import type { SlotKind } from '../../games/domain';
import { findPlayers, type Player } from '../../games/players/players';
import { noSuchColumn } from '../../models/mapping';
import { emptyRows, type Rows } from '../../models/rows';
import { InputError } from '../../protocol/errors';
import type { Sources, Task } from '../../protocol/study/sources';
import { quote } from '../../protocol/words';

/** Numbers may be a category's codes, as in a file that lacks its worded levels. More than these are not. */
const MOST_CODES = 50;

/** One column of several tables, coded alike in all. NaN is missing. */
export interface SharedColumn {
  name: string;
  kind: SlotKind;
  /** One run for each table: numbers, or indices into `levels`. */
  values: Float64Array[];
  /** For a category, in sorted order. */
  levels?: string[];
}

/** The features of tables with the same columns, as they stand in the files. It needs no model. */
export interface TableFeatures {
  players: Player[];
  /** One for each slot. */
  columns: SharedColumn[];
  /** One for each table. */
  rows: Rows[];
}

/** The features are those listed, or else all columns of the first table but its index and the target. */
export function readFeatures(
  tables: Table[],
  sources: Pick<Sources, 'features' | 'target' | 'groups' | 'oneHot'>,
): TableFeatures {
  const [first] = tables;
  const names = (
    sources.features ??
    first.columns.map(({ name }) => name).filter((name) => !first.indexColumns.includes(name))
  ).filter((name) => name !== sources.target);
  if (names.length === 0) throw new InputError(`${first.name} has no column to use as a feature. Add one.`);
  const columns = names.map((name) => readColumn(tables, name));
  const rows = tables.map(({ rowCount }, table) => {
    const packed = emptyRows(rowCount, names.length);
    columns.forEach(({ values }, slot) => {
      values[table].forEach((value, row) => (packed.cells[row * names.length + slot] = value));
    });
    return packed;
  });
  const raw = tables.map((table) => names.map((name) => columnIn(table, name)));
  return { players: findPlayers(raw, first.name, sources), columns, rows };
}

/** The target, as classes if it holds text or two whole numbers, unless `task` says otherwise. */
export function readTarget(
  tables: Table[],
  name: string | undefined,
  task?: Task,
): SharedColumn & { task: Task } {
  if (name === undefined) throw new InputError('This needs labels. Name their column with --target.');
  const column = readColumn(tables, name, task === 'classification');
  if (column.kind !== 'category') return { ...column, task: 'regression' };
  if (task !== 'regression') return { ...readColumn(tables, name, true), task: 'classification' };
  if (!column.levels) return { ...column, task };
  throw new InputError(
    `Column ${quote(name)} of ${tables[0].name} holds text, which a regression cannot predict. Leave out --task.`,
  );
}

export function readColumn(tables: Table[], name: string, asCategory = false): SharedColumn {
  const columns = tables.map((table) => columnIn(table, name));
  const worded = columns.findIndex(({ kind }) => kind === 'category');
  const counted =
    worded < 0
      ? -1
      : columns.findIndex(({ kind, values }) => kind === 'number' && new Set(values).size > MOST_CODES);
  if (counted >= 0) {
    const text = columns[worded].spelling?.levels.find((level) => parseNumber(level) === undefined) ?? '';
    throw new InputError(
      `Column ${quote(name)} holds numbers in ${tables[counted].name}, but text such as ${quote(text)} in ` +
        `${tables[worded].name}. Correct or empty those cells.`,
    );
  }
  if (worded >= 0 || asCategory) return { name, kind: 'category', ...codeLevels(columns) };
  const values = columns.map((column) => column.values);
  return { name, kind: kindOfNumbers(values), values };
}

function columnIn(table: Table, name: string): Column {
  const column = findColumn(table, name);
  if (column) return column;
  throw new InputError(noSuchColumn(table, name));
}

function kindOfNumbers(runs: Float64Array[]): SlotKind {
  const seen = new Set<number>();
  for (const values of runs) {
    for (const value of values) {
      if (Number.isNaN(value)) continue;
      if (!Number.isInteger(value)) return 'number';
      if (seen.size <= 2) seen.add(value);
    }
  }
  return seen.size <= 2 ? 'category' : 'integer';
}

/** Spellings of one value, such as `1` and `1.0`, share a code. Sorting frees the codes from the rows' order. */
function codeLevels(columns: Column[]): { values: Float64Array[]; levels: string[] } {
  // A text is looked up once for each distinct cell, and not for each row.
  const keysOf = (column: Column): ArrayLike<number> => column.spelling?.codes ?? column.values;
  const texts = columns.map((column) => {
    const [keys, found] = [keysOf(column), new Map<number, string>()];
    column.values.forEach((value, row) => {
      if (!Number.isNaN(value) && !found.has(keys[row])) found.set(keys[row], cellText(column, row));
    });
    return found;
  });
  const spellings = sortLabels(new Set(texts.flatMap((found) => [...found.values()])));
  const levels: string[] = [];
  const byMeaning = new Map<number | string, number>();
  const codes = new Map<string | undefined, number>();
  for (const text of spellings) {
    const code = byMeaning.get(meaningOf(text)) ?? levels.push(text) - 1;
    byMeaning.set(meaningOf(text), code);
    codes.set(text, code);
  }
  const values = columns.map((column, at) => {
    const keys = keysOf(column);
    return column.values.map((value, row) =>
      Number.isNaN(value) ? NaN : codes.get(texts[at].get(keys[row]))!,
    );
  });
  return { values, levels };
}
