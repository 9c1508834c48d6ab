import type { Column } from '../data/table';
import type { Scale } from '../protocol/options/options';
import type { Task } from '../protocol/study/sources';
import type { Runtime } from '../protocol/results/results';
import type { FeedForward } from './feed-forward';
import type { Rows, Vocabulary } from './rows';
import type { Structure } from './structure';

/** The values that an encoder can tell apart, as text. */
export interface Categories {
  known: string[];
  /** The model fails on any other. */
  isStrict: boolean;
  /** The text that stands for an empty cell, if the model has a way of its own with those. */
  missing?: string;
  /** The known category that another text means, where the file has garbled their names. */
  recognise?: (text: string) => string | undefined;
}

export interface ModelInput {
  name: string;
  /** `any` takes each column as the table has it. A slot has one of the other types. */
  type: 'number' | 'integer' | 'boolean' | 'text' | 'any';
  /** How many columns it takes, when the file says. */
  width: number | undefined;
  /** For each of those columns, its categories if the model encodes it as such. */
  categories?: (Categories | undefined)[];
  /** What to do about text in an input for numbers, where there is better advice than the usual. */
  remedyForText?: string;
}

/** A model as its file describes it, before it has seen any rows. */
export interface ModelFile {
  name: string;
  inputs: ModelInput[];

  /** Starts the model. Files seldom say what their output means, so `sample` is run to find out. */
  start(sample: Rows, vocabulary: Vocabulary, hints: TaskHints): Promise<Model>;
  /** Frees the runtime's memory. The model still works afterwards, by loading again. */
  close(): Promise<void>;
}

export interface TaskHints {
  /** What the user said. */
  task?: Task;
  /** What the target column looks like, if there is one. */
  labels?: 'binary' | 'continuous' | 'other';
  /** The columns that the rows come from, for a model that takes them by name and type. */
  columns?: Column[];
}

/** The one number of a prediction that is explained. */
export interface Quantity {
  /** Index into `Model.outputs`. */
  output: number;
  scale: Scale;
}

/** Computes a quantity for each row. */
export interface Scorer {
  score: (rows: Rows) => Promise<Float64Array>;
  unit: string;
  warnings: string[];
}

/** Rows to fit and rows to predict. A label is a number, or the index of a class. */
export interface RefitTask {
  training: Rows;
  labels: Float64Array;
  queries: Rows;
  /** 1 for a regression; otherwise the number of classes. */
  outputs: number;
  seed: number;
  /** For rows that are not in the model's own codes: the texts that each column's cells index, if they do. */
  levels?: (string[] | undefined)[];
}

/** What a model was made by, if that can be fitted again. */
export interface Estimator {
  /** Such as "LogisticRegression". */
  title: string;
  /** A text that differs between estimators that would learn differently. */
  settings: string;
  /** The predictions of a fresh copy: `outputs` numbers for each query. */
  refit(task: RefitTask): Promise<Float64Array>;
}

export interface Model {
  name: string;
  runtime: Runtime;
  task: Task;
  /** Class labels, or the names of a regression's outputs. */
  outputs: string[];
  /** Each class has a probability of its own, and they need not add up to 1. */
  isMultiLabel?: boolean;
  /** A regression that has a score behind its prediction, such as its logarithm, and so a logit scale. */
  hasLink?: boolean;
  warnings: string[];
  /** For each row in turn, one number for each output. Classifiers give probabilities. */
  predict(rows: Rows): Promise<Float64Array>;
  scorer(quantity: Quantity): Scorer;
  /** The quantity as a sum of trees and linear terms, if it can be read that way. */
  structure(quantity: Quantity): Promise<Structure | undefined>;
  estimator?: Estimator;
  /** Its layers, if it is a plain feed-forward network. */
  network?(): FeedForward | undefined;
}
