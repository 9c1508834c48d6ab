import { standardError } from '../../math/moments';
import { mean, range, sum } from '../../math/vectors';
import type { RowVerdict } from '../../protocol/results/row-values';

/** The boundary is tightest after about ten times as many samples. */
const PRIOR_SAMPLES = 2;

export interface Line {
  threshold: number;
  /** A player this close to the threshold may fall either way. */
  margin: number;
}

/** Each player's rewards so far. */
export class Arms {
  readonly counts: Float64Array;
  readonly means: Float64Array;
  private readonly squares: Float64Array;

  constructor(size: number) {
    [this.counts, this.means, this.squares] = range(3).map(() => new Float64Array(size));
  }

  /** Returns how far the mean moved. */
  add(player: number, reward: number): number {
    const gap = reward - this.means[player];
    const step = gap / ++this.counts[player];
    this.means[player] += step;
    this.squares[player] += gap * (reward - this.means[player]);
    return Math.abs(step);
  }

  /** The index of Locatelli et al.'s APT. The lowest are sampled next. */
  indices({ threshold, margin }: Line): Float64Array {
    return this.means.map(
      (value, player) => Math.sqrt(this.counts[player]) * (Math.abs(value - threshold) + margin),
    );
  }

  /** The variance of all players counts as one more sample, since a few equal rewards do not show that none differ. */
  standardErrors(): Float64Array {
    const pooled = this.pooledVariance();
    return this.counts.map((count, player) =>
      standardError((this.squares[player] + pooled) / count ** 2, count),
    );
  }

  /**
   * A verdict needs the rewards to lie clearly off the far edge of the margin. Their sum is measured against their
   * own squares, so no single large one decides, and against a boundary that allows for looking after each sample:
   * that of a normal mixture (de la Peña et al.). It is exact for symmetric rewards only.
   */
  verdicts({ threshold, margin }: Line, alpha: number): RowVerdict[] {
    const prior = PRIOR_SAMPLES * (this.pooledVariance() + margin ** 2);
    return Array.from(this.means, (value, player) => {
      const count = this.counts[player];
      const gap = Math.abs(value - threshold) + margin;
      const spread = this.squares[player] + count * gap ** 2 + prior;
      // Only one side can give a false verdict, so both together get twice the chance.
      const isClear = (count * gap) ** 2 > spread * Math.log(spread / prior / (2 * alpha) ** 2);
      return isClear ? (value <= threshold ? 'harmful' : 'fine') : 'undecided';
    });
  }

  private pooledVariance(): number {
    const freedom = sum(this.counts) - this.counts.length;
    return freedom > 0 ? sum(this.squares) / freedom : mean(this.means.map((value) => value ** 2));
  }
}
