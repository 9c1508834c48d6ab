import type { LeafRule, Seating } from './block-values';
import type { Census } from './census';
import { type KeySet, roomFor } from './key-set';
import type { Plan } from './plan';
import type { Shares } from './shares';
import type { Workspace } from './workspace';

/**
 * A mix of a row and a background row reaches a leaf only if their patterns have no player in common. Then the players
 * of the background row's pattern gain, and those of the row's lose.
 */
export class MarginalRule {
  /** A copy of the census, where the loops can read it. */
  private patterns: Int32Array = new Int32Array(0);
  private counts: Int32Array = new Int32Array(0);
  private readonly shares: Float64Array;

  constructor(
    private readonly space: Workspace,
    private readonly backgroundCount: number,
    shares: Shares,
  ) {
    this.shares = space.numbers(2 * 32 * 32);
    const most = Math.min(31, shares.mostPlayers);
    for (let losses = 0; losses <= most; losses++) {
      for (let gains = 0; gains + losses <= most; gains++) {
        this.shares[2 * (32 * losses + gains)] = shares.gain(gains, losses);
        this.shares[2 * (32 * losses + gains) + 1] = shares.loss(gains, losses);
      }
    }
  }

  /** The rule lasts until the next call. */
  using({ value }: Plan, { starts, ends, patterns, counts }: Census): LeafRule {
    if (this.patterns.length < patterns.length) {
      this.patterns = this.space.integers(roomFor(patterns.length));
      this.counts = this.space.integers(roomFor(patterns.length));
    }
    this.patterns.set(patterns);
    this.counts.set(counts);
    const [patternsAt, countsAt, sharesAt] = [this.patterns, this.counts, this.shares].map(
      (array) => array.byteOffset,
    );
    const credit = (leaf: number, { keysAt, count, valuesAt }: KeySet, { seatOfBit, width }: Seating): void =>
      this.space.loops.creditLeaf(
        keysAt,
        count,
        valuesAt,
        width,
        seatOfBit.byteOffset,
        patternsAt + 4 * starts[leaf],
        countsAt + 4 * starts[leaf],
        ends[leaf] - starts[leaf],
        value[leaf] / this.backgroundCount,
        sharesAt,
      );
    return { credit };
  }
}
