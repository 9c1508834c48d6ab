import type { Measure } from './measure';
import type { Training } from './training';
import type { FastShapAudit } from './fastshap';
import type { InquirySummary } from './results';

/** The most that a mean curve rises above its value with all features. */
export interface Excess {
  value: number;
  /** How many features are known there. */
  size: number;
  /** A lower bound at 95%, over all sizes at once. Above zero, the rise is no chance. */
  lower: number;
  /** The share of the rows whose own curve is above its end there. */
  rowShare: number;
}

/** What a way of ranking features looks at, besides the row. */
export type Dependence = 'true-label' | 'predicted-label' | 'fixed-class' | 'distribution' | 'nothing';

export interface Ranking {
  key: string;
  title: string;
  dependsOn: Dependence;
  /** The mean log-probability of the true label, with the first 0, 1, 2, ... features. */
  curve: Measure[];
  iauc: Measure;
  /** On the paper's 13 points. */
  trapezoidIauc: number;
  /** By how much the iAUC is higher than SHAP-KL's, row by row. */
  lead: Measure;
  leakage: Excess & { isClear: boolean };
  /** The mean probability of the predicted class, less that with all features. */
  confidence: number[];
  overconfidence: Excess & { isClear: boolean };
}

export interface InclusionResult extends InquirySummary {
  analysis: 'inclusion';
  rows: number[];
  /** How many coalitions of each row SHAP-S and SHAP-KL rest on, and whether those are all. */
  coalitions: number;
  exact: boolean;
  rankings: Ranking[];
  /** With all features, on these rows. A judge that is much worse than the model mimics leakage. */
  fullInput: Record<'model' | 'judge', { crossEntropy: number; auc?: number }>;
}

export type InclusionView = InclusionResult;

export interface FastShapKlResult extends InquirySummary {
  analysis: 'train fastshap-kl';
  training: Training;
  audit: FastShapAudit;
}
