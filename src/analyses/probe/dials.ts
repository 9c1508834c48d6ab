import { meaningOf } from '../../data/columns/cells';
import { cellText } from '../../data/table';
import { findPlayers, type Player } from '../../games/players/players';
import { mapInTurns } from '../../math/turns';
import { deviationOf, range, sum } from '../../math/vectors';
import type { Encoded } from '../../models/encode';
import { InputError } from '../../protocol/errors';
import type { FeatureValue } from '../../protocol/results/probe';
import { listOf, quote } from '../../protocol/words';
import { featureText } from '../setup/feature-values';
import type { Job } from '../job';
import type { Setup } from '../setup/setup';

/** A feature that can be set on its own: a column or a one-hot set, whatever group it is in. */
export interface Dial {
  name: string;
  slots: number[];
  isOneHot: boolean;
  /** The values that occur in the data or the background, in order, without the missing one. */
  values: number[] | string[];
  /** How many rows hold each. */
  counts: number[];
  /** For categories, the cells that stand for each. A number stands for itself. */
  patterns?: number[][];
  /** The cells of a missing value, and how many rows have one, if any does. */
  missing?: { cells: number[]; count: number };
  /** The standard deviation of a number. */
  spread: number;
}

const known = new WeakMap<Setup, Dial[]>();

export async function dialsOf(setup: Setup, oneHot: boolean | undefined, job: Job): Promise<Dial[]> {
  const kept = known.get(setup);
  if (kept) return kept;
  const tables = setup.background ? [setup.data, setup.background] : [setup.data];
  const players = findPlayers(
    tables.map(({ columns }) => columns),
    setup.data.table.name,
    { oneHot },
  );
  const dials = await mapInTurns(players, job.checkpoint, (player) =>
    isNumber(setup, player) ? numberDial(tables, player) : categoryDial(setup, tables, player),
  );
  known.set(setup, dials);
  return dials;
}

export function findDial(dials: Dial[], name: string, { data, model }: Setup): Dial {
  const found = dials.find((dial) => dial.name === name);
  if (found) return found;
  const set = dials.find(({ slots }) => slots.some((slot) => data.columns[slot].name === name));
  throw new InputError(
    set
      ? `${quote(name)} is one column of the one-hot feature ${quote(set.name)}. Name that instead.`
      : `${model.name} has no feature ${quote(name)}. Choose one of ${listOf(dials.map((dial) => dial.name))}.`,
  );
}

/** Writes the dial's value number `index` into the row that starts at `start`. */
export function setDial(
  { slots, values, patterns }: Dial,
  index: number,
  cells: Float64Array,
  start: number,
): void {
  for (let at = 0; at < slots.length; at++)
    cells[start + slots[at]] = patterns ? patterns[index][at] : (values[index] as number);
}

/** The dial's value in a row of cells. */
export function readDial({ slots, values, patterns }: Dial, cells: Float64Array): FeatureValue {
  if (!patterns) return Number.isNaN(cells[slots[0]]) ? null : cells[slots[0]];
  return (
    values[patterns.findIndex((pattern) => slots.every((slot, at) => pattern[at] === cells[slot]))] ?? null
  );
}

/** The category that a text names, however it is spelled, or -1. */
export function findLevel({ values }: Dial, text: string): number {
  const names = values.map(String);
  return names.includes(text)
    ? names.indexOf(text)
    : names.findIndex((name) => meaningOf(name) === meaningOf(text));
}

/** Up to `most` indices of a dial's values: the commonest categories, or numbers across the whole range. */
export function spreadIndices({ values, counts, patterns }: Dial, most: number): number[] {
  const all = range(values.length);
  if (all.length <= most) return all;
  if (patterns)
    return all
      .sort((a, b) => counts[b] - counts[a])
      .slice(0, most)
      .sort((a, b) => a - b);
  return range(most).map((step) => Math.round((step * (all.length - 1)) / (most - 1)));
}

function isNumber({ slots, data }: Setup, player: Player): boolean {
  const [slot] = player.slots;
  const { kind, values } = data.columns[slot];
  if (player.kind !== 'column' || kind !== 'number') return false;
  if (slots[slot].input.type === 'text' || slots[slot].categories) return false;
  const isFlag = values.includes(0) && values.includes(1) && values.every((value) => !value || value === 1);
  return !isFlag;
}

function numberDial(tables: Encoded[], { name, slots }: Player): Dial {
  const all = new Float64Array(sum(tables.map(({ table }) => table.rowCount)));
  tables.forEach(({ columns }, at) => all.set(columns[slots[0]].values, at * tables[0].table.rowCount));
  const sorted = all.filter(Number.isFinite).sort();
  const values: number[] = [];
  const counts: number[] = [];
  for (const value of sorted) {
    if (value === values.at(-1)) counts[counts.length - 1]++;
    else counts[values.push(value) - 1] = 1;
  }
  const count = all.filter(Number.isNaN).length;
  return {
    name,
    slots,
    isOneHot: false,
    values,
    counts,
    missing: count > 0 ? { cells: slots.map(() => NaN), count } : undefined,
    spread: deviationOf(sorted) || 1,
  };
}

function categoryDial(setup: Setup, tables: Encoded[], player: Player): Dial {
  const { name, slots } = player;
  const isOneHot = player.kind === 'one-hot';
  const levels = new Map<number | string | null, { text: string; cells: number[]; count: number }>();
  for (const data of tables) {
    const column = data.columns[slots[0]];
    const source = { ...setup, data };
    for (let row = 0; row < data.table.rowCount; row++) {
      const text = isOneHot ? featureText(source, player, row) : cellText(column, row);
      const key = Number.isNaN(column.values[row])
        ? null
        : column.kind === 'category'
          ? text
          : meaningOf(text);
      const level = levels.get(key);
      if (level) level.count++;
      else {
        const { cells } = data.rows([row]);
        levels.set(key, { text, cells: slots.map((slot) => cells[slot]), count: 1 });
      }
    }
  }
  const missing = levels.get(null);
  levels.delete(null);
  const { compare } = new Intl.Collator('en', { numeric: true });
  const sorted = [...levels.values()].sort((a, b) => compare(a.text, b.text));
  return {
    name,
    slots,
    isOneHot,
    values: sorted.map(({ text }) => text),
    counts: sorted.map(({ count }) => count),
    patterns: sorted.map(({ cells }) => cells),
    missing,
    spread: 1,
  };
}
