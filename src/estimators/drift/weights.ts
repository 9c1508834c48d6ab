import { addScaled, dot, mean, range } from '../../math/vectors';
import type { Overlap } from '../../protocol/results/drift';
import type { Block } from './blocks';
import { inSample, type Problem, type Settings } from './problem';
import { clip, LOG_CLIP, Ratios } from './ratios';
import type { Split } from './split';

/** Weights that make a sample's held-out rows stand for a hybrid of both samples. */
export class Weights {
  /** For each mechanism whose ratio was needed. */
  readonly overlaps: (Overlap | undefined)[] = [];
  /** The least effective share of rows among all weights that were used. */
  leastShare = 1;
  private readonly ratios: Ratios[];
  private readonly logarithms: Float64Array[] = [];

  constructor(
    private readonly problem: Problem,
    private readonly splits: Split[],
    settings: Settings,
  ) {
    this.ratios = splits.map((split) => new Ratios(problem, split, settings));
  }

  /**
   * For each block, the weights of its sample's rows: the product of the earlier mechanisms' conditional ratios,
   * for those that come from the other sample, and in that sample's direction.
   */
  async of(blocks: Block[]): Promise<Float64Array[]> {
    const { counts } = this.problem;
    const sums = counts.map((count) => new Float64Array(count));
    const weights: Float64Array[] = [];
    for (const [at, { sample, members }] of blocks.entries()) {
      weights.push(normalised(sums[sample]));
      this.leastShare = Math.min(this.leastShare, effectiveShare(weights[at]));
      for (const member of at < blocks.length - 1 ? members : []) {
        const logarithms = inSample(await this.conditional(member), counts, 1 - sample);
        addScaled(sums[1 - sample], logarithms, sample === 1 ? 1 : -1);
      }
    }
    return weights;
  }

  /** The logarithm of a mechanism's new density over its old, given its parents. */
  private async conditional(mechanism: number): Promise<Float64Array> {
    if (this.logarithms[mechanism]) return this.logarithms[mechanism];
    const { rows, counts, mechanisms } = this.problem;
    const { parents } = mechanisms[mechanism];
    const [family, given] = [new Float64Array(rows.count), new Float64Array(rows.count)];
    for (const [fold, split] of this.splits.entries()) {
      split.scatter(await this.ratios[fold].joint([...parents, mechanism]), family);
      split.scatter(await this.ratios[fold].joint(parents), given);
    }
    const logarithms = family.map((ratio, row) => clip(ratio) - clip(given[row]));
    const isClipped = (ratio: number, row: number): boolean =>
      Math.abs(ratio) > LOG_CLIP && Math.abs(given[row]) <= LOG_CLIP;
    const shares = range(2).map((sample) =>
      effectiveShare(
        normalised(inSample(logarithms, counts, sample).map((value) => (sample ? -value : value))),
      ),
    );
    this.overlaps[mechanism] = {
      effectiveShare: Math.min(...shares),
      clippedShare: family.filter(isClipped).length / rows.count,
    };
    return (this.logarithms[mechanism] = logarithms);
  }
}

/** True weights have mean 1, and estimated ones are made to. */
function normalised(logarithms: Float64Array): Float64Array {
  const weights = new Float64Array(logarithms.length);
  for (let row = 0; row < weights.length; row++) weights[row] = Math.exp(clip(logarithms[row]));
  const scale = 1 / mean(weights);
  for (let row = 0; row < weights.length; row++) weights[row] *= scale;
  return weights;
}

/** Kish's effective sample size, as a share of the rows. */
function effectiveShare(weights: Float64Array): number {
  return weights.length / dot(weights, weights);
}
