import * as z from 'zod';
import type { Measure } from './measure';
import type { Study } from '../options/options';
import type { ExplainSummary, InquirySummary, MechanismFit, Result, RowExplanation } from './results';

/** A feature's value: a number, the name of a category, or null for a missing one. */
export type FeatureValue = number | string | null;

export interface Change {
  feature: string;
  from: FeatureValue;
  to: FeatureValue;
}

const editSchema = z.object({ feature: z.string(), text: z.string() });
/** A value as it was typed. Empty text is a missing value. */
export type Edit = z.infer<typeof editSchema>;

export const whatIfWishSchema = z.object({ row: z.int(), edits: z.array(editSchema) });
export const dependenceWishSchema = z.object({
  feature: z.string().optional(),
  centred: z.boolean().optional(),
});
export const comparisonWishSchema = z.object({ between: z.enum(['models', 'cohorts', 'files']) });
export type Between = z.infer<typeof comparisonWishSchema>['between'];

/** The comparisons for which the study names a second side. */
export function possibleComparisons(study: Study): Between[] {
  const named = { models: study.otherModel, cohorts: study.options.cohort, files: study.new };
  return comparisonWishSchema.shape.between.options.filter((kind) => named[kind] !== undefined);
}

/** One feature of the row, as a form needs it. */
export interface EditableFeature {
  name: string;
  value: FeatureValue;
  /** The categories to choose from, or else the least and the greatest number in the data. */
  levels?: string[];
  range?: [number, number];
  /** What was typed, if anything. */
  text?: string;
  /** Why that cannot be used. The row then keeps its own value. */
  problem?: string;
  /** It is used, but the data holds nothing like it. */
  note?: string;
}

export interface WhatIfSide extends RowExplanation {
  /** Of each class, for a classifier. */
  probabilities?: number[];
}

export interface WhatIfResult extends Omit<ExplainSummary, 'analysis'> {
  analysis: 'what-if';
  row: number;
  changes: Change[];
  before: WhatIfSide;
  after: WhatIfSide;
  /** Only for a view. */
  editable?: EditableFeature[];
}

/** What is predicted, for a result that shares nothing out among the features. */
export interface PredictionSummary
  extends Result, Pick<InquirySummary, 'unit' | 'classes' | 'outputs' | 'class' | 'seed'> {}

/** That `class` be the likeliest or not, or else that the prediction be at least or at most `value`. */
export interface Goal {
  direction: 'up' | 'down';
  value?: number;
}

export interface Outlook {
  /** For a classifier, the probability of the result's class. */
  prediction: number;
  /** The likeliest class. */
  decision?: string;
  /** The share of real rows that lie at least as far from their nearest neighbours. */
  plausibility: number;
}

export interface Counterfactual extends Outlook {
  changes: Change[];
  /** What those change in turn, by the graph. */
  effects: Change[];
  /** The sum of the changes: numbers in standard deviations, and 1 for each category. */
  distance: number;
}

export interface CounterfactualResult extends PredictionSummary, Outlook {
  analysis: 'counterfactuals';
  row: number;
  goal: Goal;
  /** The row meets the goal as it is. */
  reached: boolean;
  counterfactuals: Counterfactual[];
  fixed: string[];
  mostChanges: number;
  leastPlausibility: number;
  /** How many changes reached the goal, but were too unusual. */
  implausible: number;
  /** The real rows that plausibility is measured against. */
  referenceRows: number;
  /** No allowed change was left untried, so there are no smaller ones. */
  exhaustive: boolean;
  modelRows: number;
  graph?: string;
  mechanisms?: MechanismFit[];
}

export interface DependenceResult extends PredictionSummary {
  analysis: 'dependence';
  feature: string;
  /** Those that could have been chosen. */
  features: string[];
  centred: boolean;
  grid: FeatureValue[];
  /** At each point of the grid: the mean prediction, and the share of the data that is nearest to it. */
  values: number[];
  standardErrors: number[];
  shares: number[];
  /** The rows that are averaged, which are a sample if the data has more. */
  curves: { row: number; values: number[] }[];
  rowCount: number;
  /** The curve of the chosen row, and where on it the row lies. */
  marked?: { row: number; values: number[]; value: FeatureValue; prediction: number };
}

/** One of two models, cohorts or files. */
export interface ComparedSide {
  name: string;
  rowCount: number;
  explainedRows: number;
  prediction: Measure;
  /** For a classifier, the share of rows where the result's class is the likeliest. */
  decisionRate?: Measure;
  loss?: Measure;
}

export interface Disagreement {
  rate: Measure;
  count: number;
  /** For a regression, the gap above which two predictions disagree. */
  margin?: number;
  worst: { row: number; predictions: [number, number]; decisions?: [string, string]; label?: string }[];
  /** Found on half of the rows. Its figures are from the other half. */
  rule?: { condition: string; rowCount: number; rate: Measure; coverage: number };
}

export interface ComparisonResult extends InquirySummary {
  analysis: 'compare';
  between: Between;
  sides: [ComparedSide, ComparedSide];
  metric?: 'cross-entropy' | 'squared-error';
  /** The first side's loss less the second's. */
  lossGap?: Measure;
  disagreement?: Disagreement;
  /** Each feature's share of `total`. Between models, `baselineGap` is the rest. */
  values: number[];
  standardErrors: number[];
  baselineGap?: Measure;
  /** On the rows explained: the mean absolute gap between two models, or the first mean less the second. */
  total: Measure;
  modelRows: number;
}
