import { isMissingText, meaningOf, parseBoolean, parseNumber } from '../../data/columns/cells';
import { cellText, type Column } from '../../data/table';
import type { Encoded } from '../../models/encode';
import type { FeatureValue } from '../../protocol/results/probe';
import { valueText } from '../../protocol/wording/probe';
import { listOf, quote } from '../../protocol/words';
import type { Setup } from '../setup/setup';
import { type Dial, findLevel } from './dials';

/** What a typed value comes to: a problem, or else a value that may need a note. */
export type Reading = { problem: string } | { value: FeatureValue; note?: string };

export function readEdit(setup: Setup, dial: Dial, text: string): Reading {
  const { input, categories } = setup.slots[dial.slots[0]];
  const { name: model } = setup.model;
  const data = setup.data.table.name;
  const level = dial.patterns ? findLevel(dial, text) : -1;
  if (level >= 0) return { value: dial.values[level] };

  const choose = `Choose one of ${listOf(dial.values.map(String), 12)}.`;
  if (isMissingText(text) || text.trim() === 'missing') {
    if (dial.missing) return { value: null };
    if (dial.isOneHot || categories?.isStrict || input.type === 'integer' || input.type === 'boolean')
      return {
        problem: `${model} takes no missing value here. ${dial.patterns ? choose : 'Give a number.'}`,
      };
    return { value: null, note: `It is never missing in ${data}.` };
  }
  if (dial.patterns) {
    const known = categories?.known.find((category) => meaningOf(category) === meaningOf(text));
    return known === undefined
      ? { problem: `${quote(text)} is none of its categories. ${choose}` }
      : { value: known, note: `${model} knows it, but no row of ${data} has it.` };
  }

  const value = parseNumber(text);
  if (value === undefined || !Number.isFinite(Math.fround(value)))
    return {
      problem: `${quote(text)} is no usable number. Write it like 1200.5, or leave it empty for missing.`,
    };
  if (input.type !== 'number' && !Number.isInteger(value))
    return { problem: `${model} takes only whole numbers here. Round it.` };
  const values = dial.values as number[];
  const [least, most] = [values[0], values[values.length - 1]];
  if (value < least || value > most)
    return { value, note: `Outside the data, which runs from ${valueText(least)} to ${valueText(most)}.` };
  if (!Number.isInteger(value) && values.every(Number.isInteger))
    return { value, note: `${data} holds only whole numbers here.` };
  return { value };
}

/** A table of one row: row `row` of the data, with other values for some features. */
export function editedRow(setup: Setup, row: number, values: Map<Dial, FeatureValue>): Encoded {
  const { columns, table } = setup.data;
  const edited = new Map(
    columns.map((column) => [column, oneCell(column, cellText(column, row), column.values[row])]),
  );
  for (const [dial, value] of values) {
    dial.slots.forEach((slot, at) => {
      const text = String((dial.isOneHot ? dial.patterns![findLevel(dial, String(value))][at] : value) ?? '');
      const number = columns[slot].kind === 'category' ? 0 : (parseNumber(text) ?? parseBoolean(text) ?? NaN);
      edited.set(columns[slot], oneCell(columns[slot], text, value === null ? NaN : number));
    });
  }
  return setup.encode({
    name: `the edited copy of row ${row} of ${table.name}`,
    rowCount: 1,
    columns: [...edited.values()],
    indexColumns: [],
    warnings: [],
  });
}

function oneCell({ name, kind }: Column, text: string, value: number): Column {
  return {
    name,
    kind,
    values: Float64Array.of(value),
    spelling: { codes: Int32Array.of(0), levels: [text] },
  };
}
