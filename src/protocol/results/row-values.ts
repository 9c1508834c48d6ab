import type { Study } from '../options/options';
import type { Plot } from './plot';
import type { RESULT_VERSION } from './results';
import type { LearnerName, ValueMethod } from '../options/row-value';

export type RowVerdict = 'harmful' | 'fine' | 'undecided';

/** What a method says besides its numbers. The terminal and the tab show all of it. */
export interface Remarks {
  title: string;
  /** Such as "accuracy". */
  unit: string;
  exact: boolean;
  converged: boolean;
  /** How often the learner was fitted and scored. */
  refits: number;
  /** What the result shows, in plain sentences. */
  findings: string[];
  /** What was done and assumed. Each is a term and a sentence. */
  facts: Record<string, string>;
  plots: Plot[];
  warnings: string[];
  /** The method's own numbers, for scripts. */
  details?: object;
}

/** What removing the rows of lowest value does to the stand-in's score. */
export interface Removal {
  /** Rows of the training file, from the lowest value up. */
  rows: number[];
  /** The validation rows chose how many, and not the user. */
  isChosen: boolean;
  scoredOn: 'test' | 'validation';
  unit: string;
  before: number;
  after: number;
  /** Of the change, over the choice of the rows that score it. */
  standardError: number;
  /** The mean score after removing as many rows at random. */
  random: number;
}

/** The stand-in beside the model, on the validation rows. */
export interface StandInFit {
  /** The share of rows with the same class, or the R² between their predictions. */
  agreement: number;
  score: number;
  modelScore: number;
}

interface Summary extends Remarks {
  schemaVersion: typeof RESULT_VERSION;
  analysis: 'value rows';
  method: ValueMethod;
  learner: LearnerName;
  /** File names, without their folders. */
  data: string;
  validation?: string;
  model?: string;
  target: string;
  seed: number;
  fit?: StandInFit;
  removal: Removal;
}

/** Each list has an entry for every row of the training file: null where the row was held out or has no label. */
export interface RowValuesResult extends Summary {
  values: (number | null)[];
  standardErrors: (number | null)[];
  verdicts?: (RowVerdict | null)[];
  /** How many samples each value rests on, where that differs between rows. */
  samples?: (number | null)[];
}

/** Bin `at` counts the values from `(first + at) * width` up to the next bin. */
export interface Histogram {
  first: number;
  width: number;
  counts: number[];
}

export interface WorstRow {
  row: number;
  value: number;
  standardError: number;
  verdict?: RowVerdict;
  samples?: number;
  cells: string[];
}

export interface WorstRows {
  columns: string[];
  rows: WorstRow[];
}

export interface RowValuesView extends Summary {
  histogram: Histogram;
  worst: WorstRows;
}

export interface CleanedCopyOrder {
  study: Study;
  /** The rows of the training file to leave out. */
  rows: number[];
  file: string;
}
