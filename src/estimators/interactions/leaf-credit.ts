import { binomial } from '../../math/counting';
import { range } from '../../math/vectors';
import type { InteractionIndex } from '../../protocol/options/interaction';
import { sizeWeights } from './indices';
import type { Subsets } from './subsets';

/**
 * Against one background row, a leaf is a game that pays if some players come from the row (its gains) and
 * some from the background row (its losses). Only subsets of those earn anything. Their discrete derivative
 * is 1 or -1 beside a single coalition, the other gains, so the index is that coalition's weight.
 */
export class LeafCredit {
  /** The gains and losses in rising order, and 1 for each loss. Set these before `add`. */
  readonly players: Int32Array;
  readonly isLoss: Uint8Array;
  /** By gains and losses: for each size of subset, its share by how many of its members are losses. */
  private readonly known: Float64Array[][][] = [];

  constructor(
    private readonly index: InteractionIndex,
    private readonly order: number,
    mostPlayers: number,
  ) {
    this.players = new Int32Array(mostPlayers);
    this.isLoss = new Uint8Array(mostPlayers);
  }

  /** Adds `weight` times the game's interactions to the run of `totals` that begins at `start`. */
  add(
    totals: Float64Array,
    start: number,
    subsets: Subsets,
    count: number,
    losses: number,
    weight: number,
  ): void {
    if (count === 0) return;
    const shares = ((this.known[count - losses] ??= [])[losses] ??= this.sharesFor(count - losses, losses));
    const { players, isLoss } = this;
    const extend = (from: number, size: number, place: number, lost: number): void => {
      const steps = subsets.steps[size];
      for (let at = from; at < count; at++) {
        const grown = place + steps[players[at]];
        totals[grown] += weight * shares[size][lost + isLoss[at]];
        if (size < subsets.order && at + 1 < count) extend(at + 1, size + 1, grown, lost + isLoss[at]);
      }
    };
    extend(0, 1, start, 0);
  }

  private sharesFor(gains: number, losses: number): Float64Array[] {
    return range(Math.min(this.order, gains + losses) + 1).map((size) => {
      if (size === 0) return new Float64Array();
      const others = gains + losses - size;
      const weights = sizeWeights(this.index, this.order, size, others);
      return new Float64Array(size + 1).map((_, lost) => {
        const present = gains - (size - lost);
        return ((-1) ** lost * (weights[present] ?? 0)) / binomial(others, present);
      });
    });
  }
}
