import * as z from 'zod';
import type { FastShapGame } from '../options/fastshap';
import type { Measure } from './measure';
import type { InquirySummary, RowExplanation } from './results';
import type { Training } from './training';

/** How far FastSHAP is from the true values on rows that it was not trained on. */
export interface FastShapAudit {
  rows: number[];
  /** Whether the true values are exact. Else their own error, as a share of their length, counts as FastSHAP's. */
  exact: boolean;
  referenceError: number;
  /** The length of all errors as a share of the length of all true values. */
  relativeError: number;
  /** The mean of `rowErrors`, and what it would be if each row's total were split evenly. */
  em2: Measure;
  evenSplitEm2: number;
  /** For each row, the length of its errors over the number of features. */
  rowErrors: number[];
  /** For each feature, the root of its mean squared error, and its mean absolute true value. */
  featureErrors: number[];
  importance: number[];
}

/** Whether the rows far from the centre of the data are those with large errors. */
export interface OutlierCheck {
  /** Mahalanobis distances, and the errors of the same rows. */
  distances: number[];
  errors: number[];
  rankCorrelation: number;
}

/** Rows sent to the model and to the surrogate. */
export interface Cost {
  model: number;
  surrogate: number;
}

/** One of the two estimators in one of the two games. */
export interface Combination {
  game: FastShapGame;
  method: 'fastshap' | 'kernel';
  setup: Cost;
  perRow: Cost;
  /** Against the true values of its own game, if it was run. */
  em2?: Measure;
}

/** The same rows' errors after training with one seed after another. */
export interface Reseeding {
  /** For each seed, each row's error. */
  errors: number[][];
  /** How far the seeds' answers lie from their mean, in the unit of the errors. */
  spread: number;
}

export interface FastShapSweeps {
  /** Kernel SHAP by its number of coalitions, on the first `rows` of the audit. Null where they were too few. */
  kernel?: {
    rows: number;
    coalitions: number[];
    paired: (Measure | null)[];
    unpaired: (Measure | null)[];
    fastshap: Measure;
  };
  /** FastSHAP by the coalitions that it sees of each training row. */
  trainingCoalitions?: { coalitions: number; em2: Measure; heldOutLoss: number }[];
  seeds?: Reseeding;
  combinations?: Combination[];
  surrogate?: SurrogateChecks;
}

export interface FastShapResult extends InquirySummary {
  analysis: 'train fastshap';
  training: Training;
  audit: FastShapAudit;
  /** Each feature's mean absolute value over `rows` of the data, and how many reach a twentieth of the largest. */
  importance: { rows: number; values: number[]; influential: number };
  outliers?: OutlierCheck;
  /** FastSHAP and Kernel SHAP in this game, and the explained rows from which FastSHAP costs less. */
  cost: { combinations: Combination[]; kernelCoalitions: number; breakEvenRows?: number };
  sweeps?: FastShapSweeps;
}

/** The surrogate beside the marginal game, on held-out rows. */
export interface SurrogateChecks {
  rows: number;
  em3: Measure;
  /** The mean absolute gap between the two games' worths. */
  gapToMarginal: Measure;
  /** The marginal game by its number of background rows. EM1 is against the largest. */
  marginal: { backgroundRows: number; em1: Measure; em3: Measure }[];
  /** The EM3 of the marginal game at its best, less the surrogate's. */
  advantage: Measure;
  outliers?: OutlierCheck;
  seeds?: Reseeding;
}

export interface SurrogateResult extends InquirySummary {
  analysis: 'train surrogate';
  training: Training;
  checks: SurrogateChecks;
}

/** A wish for training may ask for the sweeps too. */
export const fastshapWishSchema = z.object({ sweeps: z.boolean().optional() });

export interface FastShapView {
  /** Whether FastSHAP can learn the study's game. */
  isSuited: boolean;
  /** Left out until it is trained. */
  result?: FastShapResult;
  row?: { fastshap: RowExplanation; reference?: RowExplanation; wasHeldOut: boolean };
}
