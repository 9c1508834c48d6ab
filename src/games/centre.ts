import { columnOf, distinctRows, pickColumns } from '../learn/columns';
import { byFrequency } from '../math/commonest';
import { mean } from '../math/vectors';
import type { Rows } from '../models/rows';
import type { SlotKind } from './domain';

/**
 * The mean of some rows, in values that a model can take: whole numbers stay whole, and a category is the
 * commonest. A player's categories are chosen together, so that a one-hot set stays one.
 */
export function centreOf(rows: Rows, kinds: SlotKind[], players: { slots: number[] }[]): Float64Array {
  const centre = Float64Array.from(kinds, (kind, slot) => {
    const average = mean(columnOf(rows, slot).filter(Number.isFinite));
    return kind === 'integer' ? Math.round(average) : average;
  });
  for (const { slots } of players) {
    const categories = slots.filter((slot) => kinds[slot] === 'category');
    if (categories.length === 0) continue;
    const { numbers, firsts } = distinctRows(pickColumns(rows, categories));
    const row = firsts[byFrequency(numbers)[0]];
    for (const slot of categories) centre[slot] = rows.cells[row * rows.width + slot];
  }
  return centre;
}
