import { isGap, meaningOf, parseNumber } from '../data/columns/cells';
import { isNumberInSomeNotation } from '../data/columns/notation';
import { cellText, type Column, type Table } from '../data/table';
import { InputError } from '../protocol/errors';
import { listOf, quote } from '../protocol/words';
import { columnsFor, type Slot } from './mapping';
import type { ModelFile } from './model';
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

/** Ends with a message about one cell of a column. */
type Refuse = (row: number, wanted: string, remedy: string) => never;

export function encodeTable(model: ModelFile, slots: Slot[], table: Table, vocabulary: Vocabulary): Encoded {
  const warnings: string[] = [];
  const columns = columnsFor(slots, table);
  const cells = columns.map((column, index) => {
    const slot = slots[index];
    const refuse: Refuse = (row, wanted, remedy) => {
      const text = cellText(column, row);
      const line = table.lines ? ` (line ${table.lines[row] + 1})` : '';
      const order =
        slot.input.width === 1 ? '' : ' If the columns are in another order, list them with --features.';
      throw new InputError(
        `Column ${quote(column.name)} of ${table.name} ${text === '' ? 'is empty' : `holds ${quote(text)}`} ` +
          `in row ${row}${line}, but ${model.name} takes ${wanted} there. ${remedy}${order}`,
      );
    };
    const { values, unknown } =
      slot.input.type === 'text' ? textsFor(slot, column, vocabulary) : numbersFor(slot, column, refuse);
    if (slot.categories && unknown.length > 0) {
      const known = listOf(slot.categories.known, 12);
      if (slot.categories.isStrict)
        refuse(unknown[0], `only ${known}`, 'Correct the cell or remove the row.');
      const texts = listOf([...new Set(unknown.map((row) => cellText(column, row)))], 5);
      warnings.push(
        `${model.name} does not know ${texts} in column ${quote(column.name)} of ${table.name}. It knows ${known}.`,
      );
    }
    return values;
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

interface Cells {
  values: Float64Array;
  /** The rows whose category the model does not know. */
  unknown: number[];
}

function numbersFor({ input, categories }: Slot, column: Column, refuse: Refuse): Cells {
  const { values } = column;
  if (column.kind === 'category') {
    const levels = column.spelling?.levels ?? [];
    const filled = levels.filter((text) => !isGap(text));
    const text = filled.find((text) => !isNumberInSomeNotation(text));
    const culprit = text ?? filled.find((level) => parseNumber(level) === undefined) ?? filled[0];
    const remedy =
      text === undefined
        ? 'Set the decimal mark (--decimal), or save all numbers with the same one.'
        : (input.remedyForText ??
          'Correct or empty the cell, list it as a missing value (--missing), or encode the column as it was in training.');
    refuse(
      Math.max(
        0,
        values.findIndex((_, row) => cellText(column, row) === culprit),
      ),
      'a number',
      remedy,
    );
  }
  if (input.type !== 'number') {
    const fits = input.type === 'integer' ? Number.isInteger : (value: number) => value === 0 || value === 1;
    const row = values.findIndex((value) => !fits(value));
    const wanted = input.type === 'integer' ? 'a whole number' : 'true or false';
    if (row >= 0) refuse(row, wanted, 'Correct the cell, or export the model with a float input.');
  }
  // Encoders of numbers cut off the fraction first.
  const known = new Set(categories?.known.map(Number));
  const isUnknown = (row: number): boolean =>
    !Number.isNaN(values[row]) && !known.has(Math.trunc(values[row]));
  return { values, unknown: categories ? [...values.keys()].filter(isUnknown) : [] };
}

/** How a missing value comes out when an exporter writes categories as text. */
const MISSING_CATEGORIES = ['', 'nan', 'None', 'NaN', '<NA>'];

function textsFor({ categories }: Slot, column: Column, vocabulary: Vocabulary): Cells {
  const known = new Set(categories?.known);
  // Formats spell one value differently, as 4 and 4.0, and pandas keeps the space in `a, b`.
  const byMeaning = new Map(categories?.known.map((text) => [meaningOf(text), text]));
  const missing = categories?.missing ?? MISSING_CATEGORIES.find((text) => known.has(text)) ?? '';
  const refusesMissing = categories?.isStrict && categories.missing === undefined && !known.has(missing);
  // Only the column knows what `4,0` or `1,200` means.
  const meaningAt = (text: string, value: number): number | string =>
    column.kind === 'number' && !Number.isNaN(value) ? value : meaningOf(text);
  const unknown: number[] = [];
  const values = column.values.map((value, row) => {
    const text = cellText(column, row);
    const match = known.has(text) ? text : categories && byMeaning.get(meaningAt(text, value));
    if (match !== undefined) return vocabulary.codeOf(match);
    const isMissing = Number.isNaN(value) && text !== '?';
    const meant = isMissing ? undefined : categories?.recognise?.(text);
    if (meant !== undefined) return vocabulary.codeOf(meant);
    if (isMissing ? refusesMissing : categories) unknown.push(row);
    return vocabulary.codeOf(isMissing ? missing : text);
  });
  return { values, unknown };
}
