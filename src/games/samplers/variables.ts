import { range } from '../../math/vectors';
import type { Rows } from '../../models/rows';
import type { Domain, SlotKind } from '../domain';

/** One thing to draw: a slot, copies of a slot, or the flags of a one-hot category. */
export interface Variable {
  player: number;
  slots: number[];
  oneHot: boolean;
  /** Numbers with at most two values count as categories, so nothing is drawn between those. */
  kind: SlotKind;
  /** Its value in each reference row. */
  values: Float64Array;
}

/** A one-hot variable's value is the place of the flag that is set, from 1. Infinities count as missing. */
export function valueIn(
  { slots, oneHot }: Pick<Variable, 'slots' | 'oneHot'>,
  { cells, width }: Rows,
  row: number,
): number {
  let value = cells[row * width + slots[0]];
  if (oneHot) for (let at = 1; at < slots.length; at++) value += (at + 1) * cells[row * width + slots[at]];
  return Number.isFinite(value) ? value : NaN;
}

export function copySlots(slots: number[], from: Rows, fromRow: number, to: Rows, toRow: number): void {
  for (let index = 0; index < slots.length; index++)
    to.cells[toRow * to.width + slots[index]] = from.cells[fromRow * from.width + slots[index]];
}

export function slotsOf({ players }: Domain, chosen: number[]): number[] {
  // This runs for every few draws, where flatMap took a tenth of the time.
  const slots: number[] = [];
  for (const player of chosen) for (const slot of players[player].slots) slots.push(slot);
  return slots;
}

/** Whether a row has the same cells in `slots` as the row before it. */
export function repeatsLastRow({ cells, width }: Rows, row: number, slots: number[]): boolean {
  if (row === 0) return false;
  for (let index = 0; index < slots.length; index++) {
    const at = row * width + slots[index];
    if (cells[at] !== cells[at - width] && !Object.is(cells[at], cells[at - width])) return false;
  }
  return true;
}

/** Each player's variables. */
export function findVariables(domain: Domain): Variable[][] {
  const { rows, kinds } = domain;
  return domain.players.map(({ kind, slots }, player) => {
    const sets = kind === 'one-hot' ? [{ slots, oneHot: true }] : separate(rows, slots);
    return sets.map((set): Variable => {
      const values = new Float64Array(rows.count).map((_, row) => valueIn(set, rows, row));
      const isDiscrete = set.oneHot || new Set(values.filter(Number.isFinite)).size <= 2;
      const strictest = (['category', 'integer'] as const).find((strict) =>
        set.slots.some((slot) => kinds[slot] === strict),
      );
      return { ...set, player, values, kind: isDiscrete ? 'category' : (strictest ?? 'number') };
    });
  });
}

/** A group no longer says which of its slots are one-hot, so neighbouring flags never set together are. */
function separate(rows: Rows, slots: number[]): Pick<Variable, 'slots' | 'oneHot'>[] {
  const sets: { slots: number[]; oneHot: boolean; totals: number[] }[] = [];
  const areFlags = (cells: number[]): boolean => cells.every((cell) => cell === 0 || cell === 1);
  for (const slot of slots) {
    const cells = range(rows.count).map((row) => rows.cells[row * rows.width + slot]);
    const last = sets.at(-1);
    const totals = cells.map((cell, row) => cell + (last?.totals[row] ?? NaN));
    const isLone = last?.slots.length === 1;
    if (last && (last.oneHot || isLone) && areFlags(cells) && areFlags(last.totals) && areFlags(totals)) {
      Object.assign(last, { slots: [...last.slots, slot], oneHot: true, totals });
    } else if (last && !last.oneHot && cells.every((cell, row) => Object.is(cell, last.totals[row]))) {
      last.slots.push(slot);
    } else sets.push({ slots: [slot], oneHot: false, totals: cells });
  }
  return sets.map(({ slots, oneHot }) => ({ slots, oneHot }));
}
