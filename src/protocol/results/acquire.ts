import * as z from 'zod';
import type { PolicyName } from '../options/acquire';
import type { Measure } from './measure';
import type { ImagePlaces } from './pieces';
import type { EditableFeature } from './probe';
import type { ExplainSummary, RESULT_VERSION } from './results';
import type { Training } from './training';

export const ORDER_NAMES = ['policy', 'static', 'random', 'hindsight'] as const;
export type OrderName = (typeof ORDER_NAMES)[number];

export type AcquisitionMetric = 'auc' | 'accuracy' | 'rSquared';

/** A score at each budget, for each way to order the features. */
export interface BudgetCurves {
  budgets: number[];
  scores: Record<OrderName, Measure[]>;
  /** Over all budgets. */
  means: Record<OrderName, Measure>;
  /** The policy's mean less the static order's, on the same rows. */
  gain: Measure;
}

/** What comes of following the policy until a confidence, or to its limits if that is null. */
export interface Stopping {
  confidence: number | null;
  features: Measure;
  cost: Measure;
  /** The share of cases that got that far. */
  reached: Measure;
  /** Accuracy, or R² in a regression. */
  score: Measure;
}

export interface Guess {
  /** A number, or the calibrated probability of each class. */
  prediction: number | number[];
  /** For a number, the half-width of its 95% prediction interval. */
  reach?: number;
  confidence: number;
}

/** One measured feature, with the prediction that followed. */
export interface CaseStep extends Guess {
  feature: string;
  value: string;
  /** Of all features so far. */
  cost: number;
}

/** What is known of one case, and what to do next. */
export interface Advice {
  /** Set if the values are those of a row of the data. */
  row?: number;
  /** With nothing known. */
  start: Guess;
  steps: CaseStep[];
  /** The best first. An opening feature is fixed, and has no probability. */
  next: { feature: string; probability?: number; cost: number }[];
  /** Why there is no need, or no room, to go on. */
  stop?: 'confident' | 'most-features' | 'most-cost' | 'all-known';
}

export interface AcquisitionResult {
  schemaVersion: typeof RESULT_VERSION;
  analysis: 'acquire';
  warnings: string[];
  model: string;
  data: string;
  seed: number;
  features: string[];
  /** Set if the features are the pieces of images: the pixels along a piece's side, as the networks see it. */
  pieceSide?: number;
  /** The image that `cases` follows: where its pieces lie, and what the model predicts from all of it. */
  image?: { name: string; places: ImagePlaces['places']; prediction: Guess['prediction'] };
  classes?: string[];
  /** The column that predictions are scored against. Without one, they are scored against the model's. */
  target?: string;
  trainOn: 'model' | 'labels';
  policy: PolicyName;
  context: number;
  teacher: {
    method: ExplainSummary['method'];
    backgroundRows: number;
    /** After this many explained rows, another background was drawn. */
    redrawnEvery?: number;
    modelRows: number;
    /** What a learned method fitted, and how well. */
    standIn?: string;
    /** Of FastSHAP on held-out images. */
    relativeError?: number;
  };
  split: { training: number; validation: number; test: number; unused: number };
  /** The features that every case starts with. */
  opening: string[];
  /** If their count was chosen: the mean score of each count on the validation rows. */
  openingScores?: { count: number; score: number }[];
  staticOrder: string[];
  costs?: number[];
  mostCost?: number;
  confidence?: number;
  metric: AcquisitionMetric;
  /** With every feature known: the masked predictor's score, its agreement with the model, and the model's score. */
  fit: { predictor: Measure; agreement: Measure; model?: Measure };
  byFeatures: BudgetCurves;
  byCost?: BudgetCurves;
  /** The fewest features with which the policy comes within 0.01 of `fit.predictor`. */
  enough?: number;
  /** What `byFeatures.means.policy` was before the second stage. */
  firstStage?: Measure;
  /** For each count of features, the share of the teacher's best that an order has by then. */
  overlap: { policy: Measure[]; static: Measure[]; chance: number[] };
  stopping: Stopping[];
  trainings: Training[];
  cases: Advice[];
}

/** Without a result, nothing is trained for the present settings. */
export interface AcquisitionView {
  warnings: string[];
  result?: AcquisitionResult;
}

/** Without `trained`, there is no folder or nothing is trained for the present settings. */
export interface PieceOrderView {
  warnings: string[];
  /** `pixels` is the image as the model sees it, in base 64. */
  trained?: { result: AcquisitionResult; where: ImagePlaces; pixels: string };
}

/** A text for each field of the feature. Without any, the row's own value is revealed. */
const entrySchema = z.object({ feature: z.string(), texts: z.array(z.string()).optional() });
export type Entry = z.infer<typeof entrySchema>;

export const nextFeatureWishSchema = z.object({ row: z.int(), entries: z.array(entrySchema) });

export interface NextFeatureView {
  warnings: string[];
  row: number;
  /** Those that could be used. */
  entries: Entry[];
  /** Why the last one could not. */
  problem?: string;
  /** Undefined until the policy is trained. */
  advice?: Advice;
  /** What there is to fill in for each feature that is still unknown. */
  forms: { feature: string; fields: Omit<EditableFeature, 'value'>[] }[];
}

export const METRIC_NAMES: Record<AcquisitionMetric, string> = {
  auc: 'AUROC',
  accuracy: 'accuracy',
  rSquared: 'R²',
};

/** A score that is within this of the best counts as nearly as good. */
export const NEAR_ENOUGH = 0.01;
