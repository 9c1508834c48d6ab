import { range } from '../../math/vectors';
import { type Cohort, strataCount } from './cohort';
import type { Layer } from './layer';
import { type Pace, STRIDE } from './pace';
import type { Subsets } from './subsets';

/** A stratum's count, sum and sum of squares lie side by side. */
export const TALLIES = 3;

/**
 * The strata of one layer: for each subset, one for each pattern that a side can make with it. Updating
 * them all for every coalition would be slow. A coalition is tallied only for the subsets of its side, which
 * are few, and inclusion and exclusion recover the strata from those.
 */
export class Strata {
  readonly tallies: Float64Array;
  private readonly starts: number[];

  constructor(private readonly subsets: Subsets) {
    this.tallies = new Float64Array(TALLIES * strataCount(subsets.playerCount, subsets.order));
    this.starts = range(subsets.order + 1).map((size) => strataCount(subsets.playerCount, size - 1));
  }

  /** Where the tallies of a subset start. */
  startOf(place: number, size: number): number {
    return TALLIES * (this.starts[size] + ((place - this.subsets.starts[size]) << size));
  }

  /** Gives each pattern the tallies of the sides that hold at least its seats. */
  async gather(layer: Layer, residuals: Float64Array, faces: Int32Array, pace: Pace): Promise<void> {
    const { groups, groupOf, local } = layer.cohort;
    const byGroup = groups.map((): number[] => []);
    layer.members.forEach((member, at) => byGroup[groupOf[member]].push(at));
    // The last entry is for the empty subset.
    const held = new Float64Array(TALLIES * (local.count + 1));
    const places = new Int32Array(local.count + 1);
    for (const [group, coalitions] of byGroup.entries()) {
      if (coalitions.length === 0) continue;
      held.fill(0);
      for (let first = 0; first < coalitions.length; first += STRIDE)
        await pace(tallySides(layer, coalitions.slice(first, first + STRIDE), residuals, held, places));
      this.subsets.within(groups[group].players, places);
      this.spread(local, places, faces, held);
      await pace(faces.length);
    }
  }

  private spread(local: Subsets, places: Int32Array, faces: Int32Array, held: Float64Array): void {
    const { tallies } = this;
    for (let size = 1, face = 0; size <= local.order; size++) {
      for (let at = local.starts[size]; at < local.starts[size + 1]; at++) {
        const start = this.startOf(places[at], size);
        for (let to = start; to < start + (TALLIES << size); to += TALLIES) {
          const from = TALLIES * faces[face++];
          tallies[to] += held[from];
          tallies[to + 1] += held[from + 1];
          tallies[to + 2] += held[from + 2];
        }
      }
    }
  }

  /** Turns a subset's gathered tallies into those of the sides that make exactly each pattern. */
  separate(start: number, size: number): void {
    const { tallies } = this;
    for (let bit = 1; bit < 1 << size; bit *= 2) {
      for (let pattern = bit; pattern < 1 << size; pattern = (pattern + 1) | bit) {
        const from = start + TALLIES * pattern;
        for (let tally = from; tally < from + TALLIES; tally++)
          tallies[tally - TALLIES * bit] -= tallies[tally];
      }
    }
  }

  /** Adds a residual to one stratum alone, before `separate`. */
  addOne(place: number, pattern: number, residual: number): void {
    const start = this.startOf(place, this.subsets.sizeAt(place));
    for (let within = 0; within <= pattern; within++)
      if ((within & pattern) === within) tally(this.tallies, start + TALLIES * within, residual);
  }
}

function tally(tallies: Float64Array, start: number, residual: number): void {
  tallies[start]++;
  tallies[start + 1] += residual;
  tallies[start + 2] += residual * residual;
}

function tallySides(
  layer: Layer,
  coalitions: number[],
  residuals: Float64Array,
  held: Float64Array,
  places: Int32Array,
): number {
  const { local } = layer.cohort;
  let steps = 0;
  for (const at of coalitions) {
    const count = local.within(layer.side(at), places);
    places[count] = local.count;
    for (let index = 0; index <= count; index++) tally(held, TALLIES * places[index], residuals[at]);
    steps += count + 1;
  }
  return steps;
}

/** For each subset of seats and each pattern, the place of the seats in the pattern; `count` for none. */
export async function facesOf({ local }: Cohort, pace: Pace): Promise<Int32Array> {
  const faces = new Int32Array(strataCount(local.playerCount, local.order));
  const sizes = new Uint8Array(2 ** local.order);
  for (let place = 0, start = 0; place < local.count; place++) {
    const seats = local.membersAt(place);
    seats.forEach((seat, bit) => {
      for (let earlier = 0; earlier < 1 << bit; earlier++) {
        const size = (sizes[earlier + (1 << bit)] = sizes[earlier] + 1);
        faces[start + earlier + (1 << bit)] = faces[start + earlier] + local.steps[size][seat];
      }
    });
    faces[start] = local.count;
    start += 1 << seats.length;
    if (place % STRIDE === 0) await pace(STRIDE * (local.playerCount + (1 << seats.length)));
  }
  return faces;
}
