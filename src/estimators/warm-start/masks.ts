import type { Rows } from '../../models/rows';

/** A copy of `rows` in which some slots hold the cells of `filler`. */
export function masked(rows: Rows, slots: number[], filler: Float64Array): Rows {
  const cells = rows.cells.slice();
  for (const slot of slots) for (let at = slot; at < cells.length; at += rows.width) cells[at] = filler[slot];
  return { ...rows, cells };
}
