import { findColumn } from '../../../data/table';
import { distinctRows } from '../../../learn/columns';
import type { Random } from '../../../math/random';
import { range } from '../../../math/vectors';
import { pickRows, type Rows } from '../../../models/rows';
import { InputError } from '../../../protocol/errors';
import { countOf } from '../../../protocol/words';
import { type Labels, readLabels } from '../../setup/labels';
import type { Setup } from '../../setup/setup';

/** Rows that a process can learn from, in random order. */
export interface Pool {
  rows: Rows;
  /** Where each stands in the data, or `BACKGROUND`. */
  picks: number[];
  /** NaN if no labels were asked for. */
  labels: number[];
  /** How many there were to choose from. */
  available: number;
}

export const BACKGROUND = -2;

const FEWEST_ROWS = 20;

/**
 * At most `most` rows of the data and of a background file, with `labels` only labelled ones. Absent features take
 * the background's values, so a process that had not seen those would give a column that is constant in the data nothing.
 */
export function poolRows(setup: Setup, labels: Labels | undefined, most: number, random: Random): Pool {
  const { data, background, model, target } = setup;
  const otherTarget = labels && target && background && findColumn(background.table, target.name);
  const otherLabels = readLabels({ model, target: otherTarget });
  const usable = (count: number, known?: Labels): number[] =>
    random.shuffle(range(count).filter((row) => !labels || Number.isFinite(known?.values[row])));
  const own = usable(data.table.rowCount, labels);
  const others = usable(background?.table.rowCount ?? 0, otherLabels);

  const ownPicks = own.slice(0, most - Math.min(others.length, most / 2));
  const otherPicks = others.slice(0, most - ownPicks.length);
  const { width, cells } = data.rows(ownPicks);
  const count = ownPicks.length + otherPicks.length;
  const both = { count, width, cells: new Float64Array(count * width) };
  both.cells.set(cells);
  if (background) both.cells.set(background.rows(otherPicks).cells, cells.length);

  // A background is often taken from the data, and a row that came twice could be both learned and held out.
  const { numbers, firsts } = distinctRows(both);
  const fresh = range(count).filter((at) => at < ownPicks.length || firsts[numbers[at]] >= ownPicks.length);
  if (fresh.length < FEWEST_ROWS) {
    const tables = background
      ? `${data.table.name} and ${background.table.name} have`
      : `${data.table.name} has`;
    throw new InputError(
      `A Gaussian process needs at least ${FEWEST_ROWS} rows, and ${tables} ` +
        `${countOf(fresh.length, labels ? 'labelled row' : 'row')}. Use a larger table or background, or the method "auto".`,
    );
  }
  const order = fresh.length > ownPicks.length ? random.shuffle(fresh) : fresh;
  const labelOf = (at: number): number | undefined =>
    at < ownPicks.length
      ? labels?.values[ownPicks[at]]
      : otherLabels?.values[otherPicks[at - ownPicks.length]];
  return {
    rows: pickRows(both, order),
    picks: order.map((at) => ownPicks[at] ?? BACKGROUND),
    labels: order.map((at) => labelOf(at) ?? NaN),
    available: own.length + others.length - (count - fresh.length),
  };
}
