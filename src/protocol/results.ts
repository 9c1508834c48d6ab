import type { Method, Scale } from './options';

export const RESULT_VERSION = 1;

export type Runtime = 'native' | 'web';

interface Result {
  schemaVersion: typeof RESULT_VERSION;
  warnings: string[];
  /** File names, without their folders. */
  model: string;
  data: string;
  runtime: Runtime;
  scale: Scale;
}

export interface PredictResult extends Result {
  analysis: 'predict';
  classes?: string[];
  /** The names of a regression's outputs, when it has several. */
  outputs?: string[];
  rows: number[];
  predictions: (number | number[])[];
}

export interface RowExplanation {
  row: number;
  prediction: number;
  baseline: number;
  values: number[];
  standardErrors: number[];
  exact: boolean;
  converged: boolean;
}

/** What was explained and how: all of an explanation but its rows. */
export interface ExplainSummary extends Result {
  analysis: 'explain';
  game: 'marginal';
  method: Exclude<Method, 'auto'>;
  exact: boolean;
  converged: boolean;
  unit: string;
  classes?: string[];
  outputs?: string[];
  class?: string;
  seed: number;
  background: { file: string; rows: number; sampled: boolean };
  features: string[];
  /** The columns of each feature that has several. */
  groups: Record<string, string[]>;
  modelRows: number;
}

export interface ExplainResult extends ExplainSummary {
  rows: RowExplanation[];
}

/** Each feature's mean absolute value over some rows. */
export interface Importance {
  values: number[];
  /** From sampling coalitions only. The choice of rows is not counted. */
  standardErrors: number[];
}
