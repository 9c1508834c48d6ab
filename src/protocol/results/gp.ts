import type { GpWish } from '../options/gp';
import type { ManyRowsView } from '../messages/requests';
import type { ExplainResult, RowExplanation } from './results';

/** A row's attributions as a normal distribution. Its `standardErrors` cover both sources of doubt. */
export interface Belief {
  /** Each attribution's chance of being above zero. */
  positive: number[];
  /** The standard deviations that come from the posterior, which more rows would narrow. */
  processErrors: number[];
  /** Those that come from sampling coalitions. */
  samplingErrors: number[];
  covariance: number[][];
}

export type BelievedRow = RowExplanation & { belief: Belief };

/** An edge of the dependency graph: two attributions that move together when all others are held fixed. */
export interface Dependency {
  /** Indices into the features. */
  features: [number, number];
  partialCorrelation: number;
}

/** One row, in detail. */
export interface Focus extends BelievedRow {
  /** What the model itself gives, beside the stand-in's `prediction`. */
  modelPrediction: number;
  /** For each feature, its chance of each rank by absolute value. */
  rankChances: number[][];
  correlations: number[][];
  dependencies: Dependency[];
  /** Its attributions less those of another row. The errors allow for the covariance between the rows. */
  contrast?: { row: number; values: number[]; standardErrors: number[] };
}

export interface FoldedImportance {
  /** The mean over the rows of each attribution's expected absolute value. */
  values: number[];
  /** From the choice of rows. */
  standardErrors: number[];
  /** The mean absolute value of the posterior means, which ignores the doubt. */
  plain: number[];
}

/** How doubt grows on rows unlike those that a process was fitted to. */
export interface ShiftCheck {
  feature: string;
  /** The rows that it was fitted to, in words, and how many. */
  side: string;
  fittedRows: number;
  /** Rows of that side, and then the other side's with their numbers stretched by 1, 2 and 3. */
  groups: {
    name: string;
    rows: number;
    /** Mean posterior standard deviations. */
    predictionError: number;
    attributionErrors: number[];
  }[];
}

export interface GpResult extends Omit<ExplainResult, 'analysis' | 'rows'> {
  analysis: 'train gp';
  focus: Focus;
  importance: FoldedImportance;
  /** Left out, with a warning, if the feature does not split the rows. */
  shift?: ShiftCheck;
  rows: BelievedRow[];
}

/** The row comes first. The parts about many rows follow. */
export interface GpView {
  wish: GpWish;
  summary: ManyRowsView['summary'];
  focus: Focus;
  many?: ManyRowsView;
  importance?: FoldedImportance;
  shift?: ShiftCheck;
}
