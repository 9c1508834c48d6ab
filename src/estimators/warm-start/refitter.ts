import { binFeatures, type ColumnBins } from '../../learn/trees/bins';
import { lossFor } from '../../learn/trees/losses';
import { logOf } from '../../math/metrics';
import { Random } from '../../math/random';
import { range } from '../../math/vectors';
import { applyLink } from '../../models/links';
import { emptyRows, pickRows, type Rows } from '../../models/rows';
import type { Continuer, Correction } from './descent';
import { addTrees, type ObliviousTree } from './oblivious';

/** Rows in three roles. */
export interface Split {
  fitting: number[];
  validation: number[];
  test: number[];
}

export interface LabelledRows {
  rows: Rows;
  labels: Float64Array;
  /** The numbers in a prediction: one, or one for each class. */
  width: number;
}

export interface RefitPlan {
  continuer: Continuer;
  patience: number;
  noise: number;
  seed: number;
  checkpoint: () => Promise<void>;
}

/** The test rows' predictions after training on. */
export interface Refit extends Omit<Correction, 'trees'> {
  predictions: Float64Array;
}

const BINS = 32;

/** Turns a booster's scores into predictions: a number, or each class's probability. */
export function predictionsOf(scores: Float64Array, width: number): Float64Array {
  if (width === 1) return scores.slice();
  return width === 2 ? applyLink('sigmoid', scores, 1) : applyLink('softmax', scores, width);
}

function scoresOf(predictions: Float64Array, width: number): Float64Array {
  if (width === 1) return predictions;
  const logs = predictions.map(logOf);
  return width > 2
    ? logs
    : new Float64Array(logs.length / 2).map((_, row) => logs[2 * row + 1] - logs[2 * row]);
}

/** Trains on from a model's predictions of masked rows, within one split. */
export class Refitter {
  /** The split's rows, role by role. */
  private readonly order: number[];
  /** Their bins, and last the filler's. */
  private readonly columns: ColumnBins[];
  private control: ObliviousTree[] = [];

  constructor(
    private readonly data: LabelledRows,
    private readonly split: Split,
    filler: Float64Array,
    categorical: boolean[],
    private readonly plan: RefitPlan,
  ) {
    this.order = [...split.fitting, ...split.validation, ...split.test];
    const rows = emptyRows(this.order.length + 1, filler.length);
    rows.cells.set(pickRows(data.rows, this.order).cells);
    rows.cells.set(filler, this.order.length * filler.length);
    this.columns = binFeatures(rows, categorical, BINS).columns;
  }

  /**
   * Trains on with nothing removed. An underfitted model gains from any training, which would pass for a feature
   * doing harm. So what this adds counts as part of the model from here on.
   */
  async runControl(predictions: Float64Array): Promise<Refit> {
    const { trees, ...refit } = await this.refit([], predictions);
    this.control = trees;
    return refit;
  }

  /** `predictions` are the model's, for all rows of the data with `removed` masked. */
  async refit(removed: number[], predictions: Float64Array): Promise<Refit & Correction> {
    const { data, split, order, plan } = this;
    const { width } = data;
    const outputs = width === 2 ? 1 : width;
    const columns = this.columns.map((column, slot) =>
      removed.includes(slot)
        ? { ...column, bins: column.bins.slice().fill(column.bins[order.length]) }
        : column,
    );
    const own = pickRows({ count: data.rows.count, width, cells: predictions }, order).cells;
    const start = addTrees(this.control, columns, scoresOf(own, width), outputs);
    const trainingCount = order.length - split.test.length;
    const correction = await plan.continuer({
      ...plan,
      columns,
      usable: range(columns.length).filter((slot) => !removed.includes(slot)),
      labels: new Float64Array(order.slice(0, trainingCount)).map((row) => data.labels[row]),
      fittingCount: split.fitting.length,
      loss: lossFor(width),
      start: start.subarray(0, trainingCount * outputs),
      random: new Random(plan.seed, removed.length, ...removed),
    });
    const tested = columns.map((column) => ({ ...column, bins: column.bins.subarray(trainingCount) }));
    const scores = addTrees(correction.trees, tested, start.subarray(trainingCount * outputs), outputs);
    return { ...correction, predictions: predictionsOf(scores, width) };
  }
}
