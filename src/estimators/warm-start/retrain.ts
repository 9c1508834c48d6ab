import { pickColumns } from '../../learn/columns';
import { binFeatures, type ColumnBins } from '../../learn/trees/bins';
import { boostedScores, fitBoosting } from '../../learn/trees/boosting';
import { lossFor } from '../../learn/trees/losses';
import { range } from '../../math/vectors';
import { MOST_ROUNDS } from './descent';
import { type LabelledRows, predictionsOf, type Refit, type RefitPlan, type Split } from './refitter';

const GROWTH = { depth: 4, leastLeafRows: 10, rounds: MOST_ROUNDS };
const BINS = 128;

/** Fits boosted trees afresh for each set of columns, within one split. */
export class Retrainer {
  private readonly training: number[];
  private readonly columns: ColumnBins[];

  constructor(
    private readonly data: LabelledRows,
    private readonly split: Split,
    categorical: boolean[],
    private readonly plan: Omit<RefitPlan, 'continuer' | 'noise'>,
  ) {
    this.training = [...split.fitting, ...split.validation];
    const rows = pickColumns(data.rows, range(data.rows.width), this.training);
    this.columns = binFeatures(rows, categorical, BINS).columns;
  }

  async refit(removed: number[]): Promise<Refit> {
    const { data, split, training, plan } = this;
    const kept = range(data.rows.width).filter((slot) => !removed.includes(slot));
    const booster = await fitBoosting(
      { rows: pickColumns(data.rows, kept, training), columns: kept.map((slot) => this.columns[slot]) },
      Float64Array.from(training, (row) => data.labels[row]),
      {
        ...plan,
        ...GROWTH,
        loss: lossFor(data.width),
        classCount: data.width,
        heldOut: range(training.length).slice(split.fitting.length),
      },
    );
    const scores = boostedScores(booster, pickColumns(data.rows, kept, split.test));
    const rounds = booster.trees.length;
    return {
      predictions: predictionsOf(scores, data.width),
      rounds,
      converged: rounds + plan.patience <= MOST_ROUNDS,
    };
  }
}
