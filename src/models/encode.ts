import { isMissingText, parseNumber } from '../data/cells';
import { cellText, type Column, type Table } from '../data/table';
import { InputError } from '../protocol/errors';
import { countOf, listOf, quote } from '../protocol/words';
import { columnsFor, type Slot } from './mapping';
import type { ModelFile, ModelInput } from './model';
import { emptyRows, type Rows, type Vocabulary } from './rows';

/** A table's mapped columns in the form that the model takes. */
export interface Encoded {
  table: Table;
  /** One for each slot. */
  columns: Column[];
  /** The given rows of the table. */
  rows(picks: ArrayLike<number>): Rows;
  warnings: string[];
}

export function encodeTable(model: ModelFile, slots: Slot[], table: Table, vocabulary: Vocabulary): Encoded {
  const warnings: string[] = [];
  const columns = columnsFor(slots, table);
  const cells = columns.map((column, slot) => {
    const { input } = slots[slot];
    if (input.type !== 'text') return numbersFor(input, column, table, model);
    const { codes, unknown } = textsFor(input, column, vocabulary);
    if (unknown.size > 0) {
      warnings.push(
        `${model.name} does not know ${listOf([...unknown], 5)} in column ${quote(column.name)} of ${table.name}` +
          ` (${countOf(unknown.size, 'value')}). It knows ${listOf(input.categories ?? [], 10)}.`,
      );
    }
    return codes;
  });

  const rows = (picks: ArrayLike<number>): Rows => {
    const picked = emptyRows(picks.length, cells.length);
    cells.forEach((values, slot) => {
      for (let row = 0; row < picks.length; row++)
        picked.cells[row * cells.length + slot] = values[picks[row]];
    });
    return picked;
  };
  return { table, columns, rows, warnings };
}

function numbersFor(input: ModelInput, column: Column, table: Table, model: ModelFile): Float64Array {
  const refuse = (row: number, wanted: string, remedy: string): never => {
    const text = cellText(column, row);
    const line = table.lines ? ` (line ${table.lines[row] + 1})` : '';
    throw new InputError(
      `Column ${quote(column.name)} of ${table.name} ${text === '' ? 'is empty' : `holds ${quote(text)}`} ` +
        `in row ${row}${line}, but ${model.name} takes ${wanted} there. ${remedy}`,
    );
  };
  if (column.kind === 'category') {
    const isText = (text: string): boolean =>
      parseNumber(text) === undefined && !isMissingText(text) && text !== '?';
    const row = column.values.findIndex((_, at) => isText(cellText(column, at)));
    refuse(
      Math.max(0, row),
      'a number',
      'Correct or empty the cell, or encode the column as it was in training.',
    );
  }
  if (input.type !== 'number') {
    const fits = input.type === 'integer' ? Number.isInteger : (value: number) => value === 0 || value === 1;
    const row = column.values.findIndex((value) => !fits(value));
    const wanted = input.type === 'integer' ? 'a whole number' : 'true or false';
    if (row >= 0) refuse(row, wanted, 'Correct the cell, or export the model with a float input.');
  }
  return column.values;
}

/** How a missing value comes out when an exporter writes categories as text. */
const MISSING_CATEGORIES = ['', 'nan', 'None', 'NaN', '<NA>'];

function textsFor(
  input: ModelInput,
  column: Column,
  vocabulary: Vocabulary,
): { codes: Float64Array; unknown: Set<string> } {
  const known = new Set(input.categories);
  // pandas keeps the space in `a, b`, so a model trained on such a file knows its categories padded.
  const byTrimmed = new Map(input.categories?.map((text) => [text.trim(), text]));
  const missing = MISSING_CATEGORIES.find((text) => known.has(text)) ?? '';
  const unknown = new Set<string>();
  const codes = column.values.map((value, row) => {
    const text = cellText(column, row);
    const match = known.has(text) ? text : byTrimmed.get(text);
    if (match !== undefined) return vocabulary.codeOf(match);
    if (Number.isNaN(value) && text !== '?') return vocabulary.codeOf(missing);
    if (input.categories) unknown.add(text);
    return vocabulary.codeOf(text);
  });
  return { codes, unknown };
}
