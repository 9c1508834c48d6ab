import { orderShare } from '../../math/counting';

/**
 * Take a leaf that is reached only if `gains` players come from the row and `losses` from the background
 * row. Each of the first earns `gain` times the leaf's value, and each of the second loses `loss` times it.
 */
export class Shares {
  private readonly table: Float64Array;
  private readonly side: number;

  constructor(readonly mostPlayers: number) {
    this.side = mostPlayers + 1;
    this.table = new Float64Array(this.side ** 2);
    for (let own = 1; own <= mostPlayers; own++) {
      for (let other = 0; own + other <= mostPlayers; other++) {
        this.table[own * this.side + other] = orderShare(own - 1, other);
      }
    }
  }

  gain(gains: number, losses: number): number {
    return this.table[gains * this.side + losses];
  }

  loss(gains: number, losses: number): number {
    return this.table[losses * this.side + gains];
  }
}
