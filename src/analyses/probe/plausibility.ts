import { Random } from '../../math/random';
import { countBelow } from '../../math/ranks';
import { range, sum } from '../../math/vectors';
import { type Rows, sliceRows } from '../../models/rows';
import type { Job } from '../job';
import type { Setup } from '../setup/setup';
import type { Dial } from './dials';

const REFERENCE_ROWS = 1000;
const NEIGHBOURS = 5;

export interface Plausibility {
  rowCount: number;
  /** The share of real rows that lie at least as far from their nearest neighbours as a row of cells does. */
  of(cells: Float64Array): number;
}

/** The row itself is left out, or whatever lies near it would pass for real. */
export async function plausibilityFor(
  { data, background }: Setup,
  dials: Dial[],
  row: number,
  seed: number,
  job: Job,
): Promise<Plausibility> {
  const source = background && background.table.rowCount > data.table.rowCount ? background : data;
  const picks = new Random(seed, 2).sample(source.table.rowCount, REFERENCE_ROWS + 1);
  const reference = source.rows(
    picks.filter((pick) => source !== data || pick !== row).slice(0, REFERENCE_ROWS),
  );
  if (reference.count < 2) return { rowCount: 0, of: () => 1 };

  const remoteness = remotenessAmong(reference, dials);
  const usual = new Float64Array(reference.count);
  for (const index of range(reference.count)) {
    usual[index] = remoteness(sliceRows(reference, index, index + 1).cells, index);
    if (index % 100 === 0) await job.checkpoint();
  }
  usual.sort();
  return {
    rowCount: reference.count,
    of: (cells) => (usual.length - countBelow(usual, remoteness(cells, -1))) / usual.length,
  };
}

/** The summed distance to the nearest rows, by the same measure as the size of a change. */
function remotenessAmong(
  { count, width, cells: others }: Rows,
  dials: Dial[],
): (cells: Float64Array, skipped: number) => number {
  const weights = new Float64Array(width);
  const isNumber = new Uint8Array(width);
  for (const { slots, patterns, spread, isOneHot } of dials) {
    // Two flags differ between two levels of a one-hot set.
    for (const slot of isOneHot ? slots : slots.slice(0, 1)) {
      weights[slot] = isOneHot ? 0.5 : 1 / spread;
      isNumber[slot] = Number(!patterns);
    }
  }
  const nearest = new Float64Array(Math.min(NEIGHBOURS, count - 1));
  const last = nearest.length - 1;
  return (cells, skipped) => {
    nearest.fill(Infinity);
    for (let other = 0; other < count; other++) {
      let distance = 0;
      for (let slot = 0; slot < width && distance < nearest[last]; slot++) {
        const theirs = others[other * width + slot];
        const gap = Math.abs(cells[slot] - theirs);
        if (gap < Infinity) distance += weights[slot] * (isNumber[slot] ? gap : Math.sign(gap));
        else if (!Object.is(cells[slot], theirs)) distance += 1;
      }
      if (other === skipped || distance >= nearest[last]) continue;
      nearest[last] = distance;
      nearest.sort();
    }
    return sum(nearest);
  };
}
