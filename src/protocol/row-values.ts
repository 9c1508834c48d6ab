import type { Plot } from './plot';
import type { RESULT_VERSION } from './results';
import type { LearnerName, ValueMethod } from './row-value-options';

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
}

/** Each list has an entry for every row of the training file: null where the row was held out or has no label. */
export interface RowValuesResult extends Summary {
  values: (number | null)[];
  standardErrors: (number | null)[];
  verdicts?: (RowVerdict | null)[];
  /** How many samples each value rests on, where that differs between rows. */
  samples?: (number | null)[];
}

export type RowValuesView = Summary;

export interface CleanedCopyOrder {
  file: string;
}
