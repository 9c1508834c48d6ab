import { dot, mean, range } from '../../math/vectors';
import { type Block, blocksOf } from './blocks';
import { type ChangeVector, columnsOf, inSample, type Problem, type Settings } from './problem';
import { Regressions } from './regressions';
import { makeSplits, type Split } from './split';
import { Weights } from './weights';

/** Reordering saves regressions, but grows trees for ever new sets of columns. It pays only for few mechanisms. */
const MOST_REORDERED = 5;
/** Trees are grown for at most this many outputs. The others borrow their nearest neighbour's. */
const MOST_GUIDES = 3;

/** A function of the rows. */
interface Fit {
  /** For each split, on its rows. */
  local: Float64Array[];
  /** On all rows, each from the split that holds it out. */
  heldOut: Float64Array;
}

export interface HybridMean {
  value: number;
  /** For each row. Their means in the two samples add up to the multiply-robust estimate. */
  scores: Float64Array;
}

/**
 * The means of some outputs where each mechanism comes from one sample or the other, by Quintas-Martínez et al.,
 * "Multiply-Robust Causal Change Attribution". Vectors that end alike share regressions if they are asked in turn.
 */
export class Hybrids {
  readonly weights: Weights;
  private readonly splits: Split[];
  private readonly regressions: Regressions[];
  private readonly outputs: Fit[];
  private readonly ranges: { least: number; most: number }[];
  /** The nested regressions of the last vector, from its last block back. Each has a fit for each output. */
  private readonly nest: { key: string; fits: Fit[] }[] = [];

  constructor(
    private readonly problem: Problem,
    outputs: Float64Array[],
    private readonly settings: Settings,
  ) {
    this.splits = makeSplits(problem, settings);
    this.regressions = this.splits.map((split) => new Regressions(split, settings));
    this.ranges = outputs.map((values) => ({
      least: values.reduce((a, b) => Math.min(a, b)),
      most: values.reduce((a, b) => Math.max(a, b)),
    }));
    this.weights = new Weights(problem, this.splits, settings);
    this.outputs = outputs.map((heldOut) => ({
      heldOut,
      local: this.splits.map((split) => split.gather(heldOut)),
    }));
  }

  async means(vector: ChangeVector): Promise<HybridMean[]> {
    const { mechanisms } = this.problem;
    const blocks = blocksOf(mechanisms, vector, mechanisms.length <= MOST_REORDERED);
    const weights = await this.weights.of(blocks);
    const nested = await this.regressBackwards(blocks);
    return range(this.outputs.length).map((output) =>
      this.estimate(
        blocks,
        weights,
        nested.map((fits) => fits[output].heldOut),
      ),
    );
  }

  /** For each block, the expected outputs given it and all before it. */
  private async regressBackwards(blocks: Block[]): Promise<Fit[][]> {
    const nested = [this.outputs];
    const outcomeSample = blocks[blocks.length - 1].sample;
    for (const [depth, block] of blocks.slice(1).reverse().entries()) {
      const key = `${block.sample} ${block.inputs.join()}`;
      if (this.nest[depth]?.key !== key) {
        const fits: Fit[] = [];
        for (const [output, targets] of nested[0].entries())
          fits.push(await this.regress(targets, block, output, outcomeSample));
        this.nest.splice(depth, Infinity, { key, fits });
      }
      nested.unshift(this.nest[depth].fits);
    }
    return nested;
  }

  private async regress(targets: Fit, block: Block, output: number, outcomeSample: number): Promise<Fit> {
    const columns = columnsOf(this.problem, block.inputs);
    const guiding = this.guideOf(output);
    const fit: Fit = { local: [], heldOut: new Float64Array(targets.heldOut.length) };
    for (const [fold, split] of this.splits.entries()) {
      const values = this.outputs[guiding].local[fold];
      const guide = { key: String(guiding), values, sample: outcomeSample, ...this.ranges[output] };
      fit.local.push(await this.regressions[fold].fit(targets.local[fold], columns, block.sample, guide));
      split.scatter(fit.local[fold], fit.heldOut);
      await this.settings.checkpoint();
    }
    return fit;
  }

  private guideOf(output: number): number {
    const stride = Math.max(1, this.outputs.length / MOST_GUIDES);
    return Math.floor((Math.floor(output / stride) + 0.5) * stride);
  }

  /** The first block's mean of its regression, corrected by each later block's weighted residuals. */
  private estimate(blocks: Block[], weights: Float64Array[], nested: Float64Array[]): HybridMean {
    const { counts, rows } = this.problem;
    const scores = new Float64Array(rows.count);
    inSample(scores, counts, blocks[0].sample).set(inSample(nested[0], counts, blocks[0].sample));
    for (let at = 1; at < blocks.length; at++) {
      const [own, later, earlier] = [scores, nested[at], nested[at - 1]].map((values) =>
        inSample(values, counts, blocks[at].sample),
      );
      const weight = weights[at];
      for (let row = 0; row < own.length; row++) own[row] += weight[row] * (later[row] - earlier[row]);
    }

    const last = blocks.length - 1;
    const outcomes = inSample(nested[last], counts, blocks[last].sample);
    const estimators = {
      'multiply-robust': () => mean(inSample(scores, counts, 0)) + mean(inSample(scores, counts, 1)),
      regression: () => mean(inSample(nested[0], counts, blocks[0].sample)),
      reweighting: () => dot(weights[last], outcomes) / outcomes.length,
    };
    return { value: estimators[this.settings.method](), scores };
  }
}
