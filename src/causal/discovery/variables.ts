/** Columns as the scores and tests see them. */
import type { Column } from '../../data/table';
import { normalQuantile } from '../../math/distributions';
import { countBelow } from '../../math/ranks';
import { range, sum } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import { countOf, listOf } from '../../protocol/words';
import type { CausalGraph } from '../graph';

/** A node's data: one column, or those of a group or a one-hot set. */
export interface Variable {
  name: string;
  columns: Column[];
}

export interface Measure {
  /** Normal scores, or levels numbered from the commonest. NaN is missing. */
  values: Float64Array;
  /** 0 for a number. */
  levelCount: number;
}

export interface Measured {
  rowCount: number;
  /** For each variable; none if it was left out. */
  measures: Measure[][];
  leftOut: string[];
  warnings: string[];
}

const FEWEST_ROWS = 10;
/** Months, weekdays and seasons come as numbers, and act in no straight line. */
const MOST_CODES = 12;
const MOST_LEVELS = 30;
const MOST_TEXTS = 100;
const FEWEST_ROWS_OF_LEVEL = 5;

/** The different values in rising order, and the rows that have each. */
interface Tally {
  distinct: number[];
  counts: number[];
}

function tallyOf(values: Float64Array): Tally {
  const distinct: number[] = [];
  const counts: number[] = [];
  // Sorting puts NaN last.
  for (const value of values.toSorted()) {
    if (Number.isNaN(value)) break;
    if (value === distinct.at(-1)) {
      counts[counts.length - 1]++;
    } else {
      distinct.push(value);
      counts.push(1);
    }
  }
  return { distinct, counts };
}

function recode(values: Float64Array, { distinct }: Tally, codes: number[]): Float64Array {
  return values.map((value) => (Number.isNaN(value) ? NaN : codes[countBelow(distinct, value)]));
}

/** Ranks make skew, outliers and units harmless. */
function asNumber(values: Float64Array, tally: Tally): Measure {
  const present = sum(tally.counts);
  let through = 0;
  const scores = tally.counts.map((count) => normalQuantile(((through += count) - count / 2) / present));
  return { values: recode(values, tally, scores), levelCount: 0 };
}

/** Two rare levels that meet in a row by chance would look like a law, so rare levels are pooled. */
function asLevels(values: Float64Array, tally: Tally): Measure {
  const { counts } = tally;
  const order = range(counts.length).sort((a, b) => counts[b] - counts[a]);
  const common = Math.min(MOST_LEVELS - 1, counts.filter((count) => count >= FEWEST_ROWS_OF_LEVEL).length);
  const rareRows = sum(order.slice(common).map((level) => counts[level]));
  const levelCount = Math.max(1, common + Number(rareRows >= FEWEST_ROWS_OF_LEVEL));
  const codes = counts.map((_, level) => Math.min(order.indexOf(level), levelCount - 1));
  return { values: recode(values, tally, codes), levelCount };
}

/** The category behind flags of which no row sets two. */
function decodeOneHot({ name, columns }: Variable): Column | undefined {
  if (columns.length < 2 || columns.some(({ kind }) => kind === 'category')) return undefined;
  const values = new Float64Array(columns[0].values.length);
  for (const [place, column] of columns.entries()) {
    for (let row = 0; row < values.length; row++) {
      const flag = column.values[row];
      if (flag === 0) continue;
      if (!Number.isNaN(flag) && (flag !== 1 || values[row] > 0)) return undefined;
      values[row] += flag * (place + 1);
    }
  }
  return { name, kind: 'category', values };
}

/** `graph` has one node for each variable, in their order. */
export async function measureVariables(
  variables: Variable[],
  graph: CausalGraph,
  checkpoint: () => Promise<void>,
): Promise<Measured> {
  if (graph.names.length !== variables.length) throw new Error('The graph needs one node for each variable.');
  if (variables.length < 2) throw new InputError('A graph relates two columns or more. Choose more columns.');
  const rowCount = variables[0].columns[0].values.length;
  if (rowCount < FEWEST_ROWS)
    throw new InputError(
      `The data has ${countOf(rowCount, 'row')}. Choose a table with ${FEWEST_ROWS} or more.`,
    );

  const treated = new Map<string, string[]>();
  const note = (treatment: string, name: string): undefined =>
    void treated.set(treatment, [...(treated.get(treatment) ?? []), name]);
  const measure = ({ name, kind, values }: Column): Measure | undefined => {
    const tally = tallyOf(values);
    const valueCount = tally.distinct.length;
    const present = sum(tally.counts);
    if (present < FEWEST_ROWS) return note('Left out for having hardly any values', name);
    const isCode = valueCount <= Math.min(MOST_CODES, present / FEWEST_ROWS_OF_LEVEL);
    if (kind === 'number' && !isCode) return asNumber(values, tally);
    if (valueCount > Math.min(MOST_TEXTS, present / 2))
      return note('Left out as text with too many different values', name);
    const levels = asLevels(values, tally);
    if (levels.levelCount < 2) return note('Left out as constant, or nearly so', name);
    if (kind === 'number' && valueCount > 2) note('Numbers with few values, read as categories', name);
    if (levels.levelCount < valueCount) note('Rare values were pooled in', name);
    return levels;
  };

  const measures: Measure[][] = [];
  for (const variable of variables) {
    const category = decodeOneHot(variable);
    const own: Measure[] = [];
    for (const column of category ? [category] : variable.columns) {
      await checkpoint();
      const measured = measure(column);
      if (measured) own.push(measured);
    }
    measures.push(own);
  }
  const leftOut = variables.filter((_, node) => measures[node].length === 0).map(({ name }) => name);
  const warnings = [...treated].map(([treatment, names]) => `${treatment}: ${listOf(names)}.`);
  return { rowCount, measures, leftOut, warnings };
}

export function completeRows(measures: Measure[], rowCount: number): Int32Array {
  const incomplete = new Uint8Array(rowCount);
  for (const { values } of measures)
    for (let row = 0; row < rowCount; row++) if (Number.isNaN(values[row])) incomplete[row] = 1;
  const rows = new Int32Array(rowCount);
  let count = 0;
  for (let row = 0; row < rowCount; row++) if (!incomplete[row]) rows[count++] = row;
  return rows.subarray(0, count);
}
