import type { Finding } from '../../protocol/results/audit';

/** What can be wrong, with each cause before the things that it can bring about. */
export const STAGES = [
  'stale',
  'leak',
  'identifier',
  'order',
  'shift',
  'no-signal',
  'harm',
  'overlap',
  'slice',
  'labels',
  'faint-leak',
  'doubtful-labels',
  'class-mix',
  'overfit',
  'scattered-harm',
  'calibration',
  'side-slice',
  'no-skill',
  'strong-feature',
] as const;
export type Stage = (typeof STAGES)[number];

/** A finding as a check makes it, before it is ranked among the others. */
export interface Draft
  extends
    Pick<Finding, 'kind' | 'severity' | 'message' | 'remedy' | 'evidence' | 'link'>,
    Partial<Pick<Finding, 'columns' | 'rows' | 'file' | 'anchor' | 'features' | 'values'>> {
  stage: Stage;
  /** Orders the findings of one stage. */
  size: number;
  /** The share of the loss that its repair takes away. */
  gain?: number;
  /** For a slice: its share of the rows. */
  cover?: number;
  /** For a slice: the sentence of its message that says why it may be no fault. */
  doubt?: string;
  /** For a slice: most labels that look wrong in training lie in it. */
  isMistaught?: boolean;
  /** For a slice: its rows in the training data. */
  trainRows?: number[];
  /** For a slice: the features that do no harm outside it. */
  spared?: string[];
  /** What the id names, if not the columns. */
  topic?: string;
}
