import { bitCount, lowestBit } from '../../math/counting';
import type { LeafRule, Seating } from './block-values';
import type { Census } from './census';
import type { KeySet } from './key-set';
import type { Plan } from './plan';
import type { Shares } from './shares';

/** Reused by every leaf. Nothing stays in it between calls. */
let matches = new Int32Array(1024);

/**
 * A mix of a row and a background row reaches a leaf only if their patterns have no player in common. Then the players
 * of the background row's pattern gain, and those of the row's lose.
 */
export class MarginalRule implements LeafRule {
  constructor(
    private readonly plan: Plan,
    private readonly census: Census,
    private readonly backgroundCount: number,
    private readonly shares: Shares,
  ) {}

  credit(leaf: number, { keys, count, values }: KeySet, { seatOfBit, width }: Seating): void {
    const { shares } = this;
    const { starts, ends, patterns, counts } = this.census;
    const start = starts[leaf];
    const end = ends[leaf];
    if (matches.length < end - start) matches = new Int32Array(end - start);
    const found = matches;
    const worth = this.plan.value[leaf] / this.backgroundCount;
    for (let key = 0; key < count; key++) {
      const own = keys[key];
      const matchCount = findDisjoint(patterns, start, end, own, found);
      if (matchCount === 0) continue;
      const run = key * width;
      const losses = bitCount(own);
      let loss = 0;
      for (let match = 0; match < matchCount; match++) {
        const other = patterns[found[match]];
        const weight = worth * counts[found[match]];
        const gains = bitCount(other);
        loss += weight * shares.loss(gains, losses);
        addToSeats(values, run, seatOfBit, other, weight * shares.gain(gains, losses));
      }
      addToSeats(values, run, seatOfBit, own, -loss);
    }
  }
}

/** Lists the entries that share no player with `own`. There is no branch, since none could be predicted. */
function findDisjoint(
  patterns: Int32Array,
  start: number,
  end: number,
  own: number,
  found: Int32Array,
): number {
  let count = 0;
  for (let entry = start; entry < end; entry++) {
    found[count] = entry;
    count = (count + +((patterns[entry] & own) === 0)) | 0;
  }
  return count;
}

function addToSeats(
  values: Float64Array,
  run: number,
  seatOfBit: Int32Array,
  bits: number,
  amount: number,
): void {
  for (; bits !== 0; bits &= bits - 1) values[(run + seatOfBit[lowestBit(bits)]) | 0] += amount;
}
