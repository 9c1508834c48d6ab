import { ridgeSolver, type Span, sumTerms, termsWithin } from '../../learn/linear/subset-fits';
import { fitBoosting } from '../../learn/trees/boosting';
import { dot } from '../../math/vectors';
import { leavesOf } from './leaves';
import { remembered, type Settings } from './problem';
import { sliceFeatures, type Split, stoppingRows } from './split';

export const REGRESSION_BOOSTING = {
  rounds: 30,
  learningRate: 0.3,
  depth: 5,
  patience: 3,
  leastLeafRows: 15,
  ridge: 5,
};
const RIDGE = 1e-3;

/** An outcome as one sample has it, on which trees are grown. */
export interface Guide {
  key: string;
  /** For each of the split's rows. */
  values: Float64Array;
  sample: number;
  /** The range of the outcome that is regressed. */
  least: number;
  most: number;
}

/**
 * The regressions of one split. Nested regressions are many, but all are smoothed copies of the outcome. So
 * trees are grown once for each set of columns, on what a linear fit leaves of the outcome. Each regression
 * then makes its own linear fit and boosts with those trees, fitting only their leaves, which is far cheaper.
 */
export class Regressions {
  private readonly solvers = new Map<string, ReturnType<typeof ridgeSolver>>();
  /** For each tree, the leaf of each row. */
  private readonly groves = new Map<string, Uint8Array[]>();

  constructor(
    private readonly split: Split,
    private readonly settings: Settings,
  ) {}

  /** Regresses `targets` on the columns in one sample's training rows, and predicts all rows. */
  async fit(targets: Float64Array, columns: number[], sample: number, guide: Guide): Promise<Float64Array> {
    const fitted = await this.fitLine(targets, columns, sample);
    if (this.settings.regressions !== 'boosting' || columns.length === 0) return fitted;
    const grove = await remembered(this.groves, `${guide.key} ${guide.sample} ${columns.join()}`, () =>
      this.grow(columns, guide),
    );
    for (const leaves of grove) refitLeaves(leaves, targets, fitted, this.split.training[sample]);
    keepWithin(fitted, guide.least, guide.most);
    return fitted;
  }

  private async fitLine(targets: Float64Array, columns: number[], sample: number): Promise<Float64Array> {
    const { split } = this;
    const { regressions, checkpoint } = this.settings;
    const kind = regressions === 'boosting' ? 'smooth' : regressions;
    const terms = split.terms(kind);
    const places = termsWithin(terms, columns);
    const solve = await remembered(this.solvers, `${sample} ${columns.join()}`, async () =>
      ridgeSolver(await split.products(kind, sample, checkpoint), places, RIDGE),
    );
    const span = split.training[sample];
    const own = targets.subarray(...span);
    const moments = Float64Array.from(places, (place) => dot(terms[place].values.subarray(...span), own));
    return sumTerms(terms, places, solve(moments));
  }

  private async grow(columns: number[], { values, sample }: Guide): Promise<Uint8Array[]> {
    const span = this.split.training[sample];
    const features = this.split.features(columns);
    const { trees } = await fitBoosting(sliceFeatures(features, span), values.subarray(...span), {
      ...REGRESSION_BOOSTING,
      loss: 'squared',
      startingScores: (await this.fitLine(values, columns, sample)).subarray(...span),
      heldOut: stoppingRows(span),
      checkpoint: this.settings.checkpoint,
    });
    return trees.map((tree) => leavesOf(tree, features));
  }
}

// Shared between calls, since allocating would take as long as a small fit.
const steps = new Float64Array(2 ** (REGRESSION_BOOSTING.depth + 1));
const counts = new Int32Array(steps.length);

/** One step of boosting with a given tree. */
function refitLeaves(leaves: Uint8Array, targets: Float64Array, fitted: Float64Array, span: Span): void {
  steps.fill(0);
  counts.fill(0);
  for (let row = span[0], end = span[1]; row < end; row++) {
    const leaf = leaves[row];
    steps[leaf] += targets[row] - fitted[row];
    counts[leaf]++;
  }
  for (let leaf = 0; leaf < steps.length; leaf++)
    steps[leaf] *= REGRESSION_BOOSTING.learningRate / (counts[leaf] + REGRESSION_BOOSTING.ridge);
  for (let row = 0; row < fitted.length; row++) fitted[row] += steps[leaves[row]];
}

/** A mean of the outcome lies within its range, however far a line runs on the other sample's rows. */
function keepWithin(fitted: Float64Array, least: number, most: number): void {
  for (let row = 0; row < fitted.length; row++) {
    if (fitted[row] < least) fitted[row] = least;
    else if (fitted[row] > most) fitted[row] = most;
  }
}
