import type {
  Attribution,
  DriftMethod,
  DriftOutcome,
  DriftStatistic,
  RegressionKind,
  WeightKind,
} from '../options/drift';
import type { Measure } from './measure';
import type { RESULT_VERSION } from './results';

/** How one column differs between an old and a new table, taken alone. */
export interface MovedColumn {
  name: string;
  /** From 0 to 1: the Kolmogorov-Smirnov distance for numbers, and total variation for categories. */
  distance: number;
  /** Adjusted for the number of columns. */
  pValue: number;
  moved: boolean;
  /** The plainest difference, such as `mean 20.1 → 20.7`. */
  change: string;
  /** For each table, the share of its rows outside the other's range, or in a category that the other lacks. */
  outside: [number, number];
}

/** The change if only the outcome's own mechanism had changed, and if only the others had. */
export interface NaturalEffects {
  direct: Measure;
  indirect: Measure;
}

/** How well one sample stands in for the other in one mechanism. */
export interface Overlap {
  /** The effective sample size of its weights as a share of the rows, in the worse direction. */
  effectiveShare: number;
  /** The share of rows whose ratio reached the limit here. */
  clippedShare: number;
}

/** What was asked, and which columns moved. The editor shows this while the causes are worked out. */
export interface DriftSummary {
  schemaVersion: typeof RESULT_VERSION;
  analysis: 'drift';
  warnings: string[];
  /** File names, without their folders. */
  model?: string;
  data: string;
  new: string;
  graph?: string;
  target?: string;
  seed: number;
  alpha: number;
  /** The old and new rows that were used. */
  rowCounts: [number, number];
  outcome: DriftOutcome;
  statistic: DriftStatistic;
  /** Such as `mean predicted price`. */
  quantity: string;
  columns: MovedColumn[];
  /** The features on which the tables do not overlap. No other mechanism is conditioned on them. */
  setAside: string[];
}

export interface DriftCauses extends DriftSummary {
  /** In causal order. */
  mechanisms: string[];
  values: number[];
  standardErrors: number[];
  /** This many standard errors to each side, all intervals hold together with probability 1 − `alpha`. */
  criticalValue: number;
  /** The mechanisms whose interval excludes zero, the largest first. */
  significant: string[];
  total: number;
  totalStandardError: number;
  oldValue: number;
  newValue: number;
  naturalEffects?: NaturalEffects;
  /** For each mechanism. One that needed no weights leaves all rows. */
  overlap: Overlap[];
  /** The least effective share of rows under any weights that were used. */
  effectiveShare: number;
  attribution: Attribution;
  method: DriftMethod;
  regressions: RegressionKind;
  weights: WeightKind;
  folds: number;
  /** Set if orders were sampled. Their errors are part of `standardErrors`. */
  orders?: { count: number; standardErrors: number[] };
  converged: boolean;
  /** What was assumed, in sentences. */
  notes: string[];
}

export type DriftResult = DriftSummary | DriftCauses;

export const hasCauses = (result: DriftResult): result is DriftCauses => 'values' in result;
