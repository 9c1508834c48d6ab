import type { ImportanceMethod } from '../options/importance';
import type { Plot } from './plot';
import { descending } from './ranks';
import type { RESULT_VERSION } from './results';

/** One number for each feature. Larger is more important, and below zero the feature does harm. */
export interface Scores {
  /** A method's name, or that of a variant which is computed along with it. */
  method: string;
  title: string;
  /** Such as "cross-entropy, in nats". */
  unit: string;
  values: number[];
  standardErrors: number[];
}

/** What a method finds. */
export interface Measured extends Scores {
  features: string[];
  /** What the same run gives besides, such as dropout beside warm start. */
  beside: Scores[];
  /** What the result shows, in plain sentences. */
  findings: string[];
  /** What was done and assumed: rows, game, a stand-in and its fit. Each is a term and a sentence. */
  facts: Record<string, string>;
  plots: Plot[];
  warnings: string[];
  converged: boolean;
  rowsUsed: number;
  modelRows: number;
  /** The method's own numbers, for scripts. */
  details?: object;
}

export interface ImportanceResult extends Measured {
  schemaVersion: typeof RESULT_VERSION;
  analysis: 'importance';
  method: ImportanceMethod;
  /** File names, without their folders. */
  model?: string;
  data: string;
  seed: number;
  /** The features whose value is below zero by more than chance. */
  harmful: string[];
}

/** Features on which the methods differ in the same way, and what that says of them. */
export interface Gap {
  kind: 'harmful' | 'replaceable' | 'irreplaceable' | 'overlooked' | 'unused';
  features: string[];
}

/** Several methods' results, side by side. */
export interface FeaturesView {
  /** The keys of the methods asked for. */
  choices: string[];
  results: (ImportanceResult & { choice: string })[];
  /** The methods that refused, and why. */
  problems: { choice: string; message: string }[];
  gaps: Gap[];
}

/** The most important first. */
export function rankedFeatures({ features, values }: Pick<Measured, 'features' | 'values'>): string[] {
  return descending(values).map((at) => features[at]);
}
