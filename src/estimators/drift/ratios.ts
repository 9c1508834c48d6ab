import { improveLogOdds, ridgeSolver, sumTerms, termsWithin } from '../../learn/linear/subset-fits';
import { fitBoosting } from '../../learn/trees/boosting';
import { addScaled, sum } from '../../math/vectors';
import { leavesOf } from './leaves';
import { columnsOf, type Problem, remembered, type Settings } from './problem';
import { sliceFeatures, type Split, stoppingRows } from './split';

/** The log-odds of 0.999, beyond which ratios and weights are clipped. */
export const LOG_CLIP = Math.log(999);

export const RATIO_BOOSTING = {
  rounds: 12,
  learningRate: 0.3,
  depth: 4,
  patience: 2,
  leastLeafRows: 20,
  ridge: 10,
};
const RIDGE = 1;
/** Calibration may stretch what the trees say by this much. */
const MOST_STRETCH = 1.5;

export const clip = (logarithm: number): number => Math.max(-LOG_CLIP, Math.min(LOG_CLIP, logarithm));

/** How much likelier each row of one split is in the new sample than in the old. */
export class Ratios {
  private readonly known = new Map<string, Float64Array>();
  /** For the training rows: 1 in the new sample. */
  private readonly labels: Float64Array;
  /** The log-odds of the new sample before any column is seen. */
  private readonly prior: number;

  constructor(
    private readonly problem: Problem,
    private readonly split: Split,
    private readonly settings: Settings,
  ) {
    const oldCount = split.training[0][1];
    this.labels = new Float64Array(split.trainingCount).fill(1, oldCount);
    this.prior = Math.log((split.trainingCount - oldCount) / oldCount);
  }

  /** The logarithm of the ratio for the columns of some mechanisms together. It is not clipped. */
  joint(chosen: number[]): Promise<Float64Array> {
    return remembered(this.known, chosen.join(), async () => {
      if (chosen.length === 0) return new Float64Array(this.split.rows.count);
      const columns = columnsOf(this.problem, chosen);
      if (this.settings.weights === 'automatic') return this.fitDirectly(columns);
      if (this.settings.weights !== 'boosting') return this.classify(columns, await this.joint([]));
      // Starting from its parents' classifier, that of an unchanged mechanism has little or nothing to add.
      const { parents } = this.problem.mechanisms[chosen[chosen.length - 1]];
      const isFamily = parents.join() === chosen.slice(0, -1).join();
      return this.classify(columns, await this.joint(isFamily ? parents : []));
    });
  }

  private async classify(columns: number[], start: Float64Array): Promise<Float64Array> {
    const { weights, checkpoint } = this.settings;
    await checkpoint();
    const all = this.split.terms(weights === 'linear' || weights === 'quadratic' ? weights : 'smooth');
    await checkpoint();
    const terms = termsWithin(all, columns).map((place) => all[place]);
    const offsets = start.map((ratio) => ratio + this.prior);
    const logOdds = await improveLogOdds(terms, this.labels, offsets, RIDGE, checkpoint);
    if (weights === 'boosting') await this.boost(columns, logOdds);
    return logOdds.map((score) => score - this.prior);
  }

  /** Adds trees to the log-odds, scaled by Platt's method on the rows that they were not grown on. */
  private async boost(columns: number[], logOdds: Float64Array): Promise<void> {
    const { split, labels } = this;
    const { checkpoint } = this.settings;
    const features = split.features(columns);
    const heldOut = split.training.flatMap((span) => stoppingRows(span, 0));
    const startingScores = logOdds.subarray(0, labels.length);
    const options = { ...RATIO_BOOSTING, loss: 'logistic' as const, startingScores, heldOut, checkpoint };
    const { trees } = await fitBoosting(sliceFeatures(features, [0, labels.length]), labels, options);
    if (trees.length === 0) return;

    const added = new Float64Array(logOdds.length);
    for (const tree of trees) {
      const leaves = leavesOf(tree, features);
      for (let row = 0; row < added.length; row++) added[row] += tree.values[leaves[row]];
    }
    // A last row, which has no label, shows the fitted slope.
    const pick = (values: Float64Array, last: number): Float64Array =>
      Float64Array.from([...heldOut.map((row) => values[row]), last]);
    const term = { columns, values: pick(added, 1) };
    const known = pick(labels, NaN).subarray(0, -1);
    const slope = (await improveLogOdds([term], known, pick(logOdds, 0), RIDGE, checkpoint))[heldOut.length];
    addScaled(logOdds, added, Math.max(0, Math.min(MOST_STRETCH, slope)));
  }

  /**
   * Automatic estimation: the quadratic m with the least E₀[m²] − 2E₁[m]. Where a ratio is small, such a fit
   * falls below zero and its inverse explodes. So the inverse is fitted too, and each counts where it exceeds 1.
   */
  private async fitDirectly(columns: number[]): Promise<Float64Array> {
    const { split } = this;
    const terms = split.terms('quadratic');
    const places = termsWithin(terms, columns);
    const sizes = split.training.map(([start, end]) => end - start);
    const fits: Float64Array[] = [];
    for (const [from, to] of [
      [0, 1],
      [1, 0],
    ]) {
      const solve = ridgeSolver(
        await split.products('quadratic', from, this.settings.checkpoint),
        places,
        RIDGE,
      );
      const totals = Float64Array.from(places, (place) =>
        sum(terms[place].values.subarray(...split.training[to])),
      );
      fits.push(sumTerms(terms, places, solve(totals.map((total) => (total * sizes[from]) / sizes[to]))));
    }
    return fits[0].map((ratio, row) => Math.log(Math.max(1, ratio) / Math.max(1, fits[1][row])));
  }
}
