import { mean } from '../../math/vectors';
import { emptyRows, pickRows, type Rows } from '../../models/rows';

/** Labelled rows. A label is a number or the index of a class, and is never missing. Cells may be (NaN). */
export interface Examples {
  rows: Rows;
  labels: Float64Array;
}

/** What a learner may be fitted on, and what it is asked. */
export interface Lesson {
  training: Examples;
  /** The rows to predict. */
  queries: Rows;
  /**
   * Fixes the columns' scales, and the mean that a regression predicts from no rows. Where these are not the
   * training rows, a fit depends on its own rows alone, and stays true when others are added or deleted.
   */
  reference: Examples;
  categorical: readonly boolean[];
  /** 1 for a regression; otherwise the number of classes. */
  outputs: number;
  /** For nearest neighbours. */
  neighbours: number;
  checkpoint?: () => Promise<void>;
}

/** A learner on a set of training rows that can grow. Neither the rows' order nor chance changes what it predicts. */
export interface Fit {
  /** A row that is added twice counts twice. */
  add(row: number): void;
  /**
   * One run for each query: the prediction, or each class's probability. No rows give `blindGuess`, and rows of
   * one class make that class the likeliest.
   */
  predict(): Promise<Float64Array>;
  /** A fit that goes its own way from here. */
  copy(): Fit;
}

export interface Learner {
  /** Predicting after one more row costs far less than a fresh fit. */
  isIncremental: boolean;
  fit(rows: ArrayLike<number>): Fit;
  /** The same learner, starting each fit from its fit to all training rows. Not every learner can. */
  warmed?(): Promise<Learner>;
}

export function pickExamples({ rows, labels }: Examples, picks: ArrayLike<number>): Examples {
  return { rows: pickRows(rows, picks), labels: Float64Array.from(picks, (row) => labels[row]) };
}

export function joinExamples(first: Examples, second: Examples): Examples {
  const rows = emptyRows(first.rows.count + second.rows.count, first.rows.width);
  rows.cells.set(first.rows.cells);
  rows.cells.set(second.rows.cells, first.rows.cells.length);
  return { rows, labels: Float64Array.from([...first.labels, ...second.labels]) };
}

/** The same run of outputs for every query. */
export function constantPredictions({ queries, outputs }: Lesson, run: ArrayLike<number>): Float64Array {
  return new Float64Array(queries.count * outputs).map((_, at) => run[at % outputs]);
}

/** What is predicted from no rows: equal chances, or the mean label of the reference rows. */
export function blindGuess(lesson: Lesson): Float64Array {
  const { outputs, reference } = lesson;
  const guess = outputs > 1 ? 1 / outputs : mean(reference.labels);
  return constantPredictions(lesson, new Float64Array(outputs).fill(guess));
}
