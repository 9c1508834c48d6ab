import type { SlotKind } from '../../games/domain';
import { columnOf, distinctRows, pickColumns } from '../../learn/columns';
import { byFrequency } from '../../math/commonest';
import { mean } from '../../math/vectors';
import type { Rows } from '../../models/rows';

/**
 * The row that stands in for removed players: means, rounded for whole numbers, and the commonest category.
 * A player's categories are chosen together, so that a one-hot set stays one.
 */
export function fillerOf(rows: Rows, kinds: SlotKind[], players: { slots: number[] }[]): Float64Array {
  const filler = Float64Array.from(kinds, (kind, slot) => {
    const centre = mean(columnOf(rows, slot).filter(Number.isFinite));
    return kind === 'integer' ? Math.round(centre) : centre;
  });
  for (const { slots } of players) {
    const categories = slots.filter((slot) => kinds[slot] === 'category');
    if (categories.length === 0) continue;
    const { numbers, firsts } = distinctRows(pickColumns(rows, categories));
    const row = firsts[byFrequency(numbers)[0]];
    for (const slot of categories) filler[slot] = rows.cells[row * rows.width + slot];
  }
  return filler;
}

export function masked(rows: Rows, slots: number[], filler: Float64Array): Rows {
  const cells = rows.cells.slice();
  for (const slot of slots) for (let at = slot; at < cells.length; at += rows.width) cells[at] = filler[slot];
  return { ...rows, cells };
}
