import type { Finding } from '../../protocol/audit';
import type { Subject } from './subject';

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

export function percent(share: number): string {
  const isFine = share > 0 && (share < 0.095 || (share > 0.99 && share < 0.9995));
  return `${(100 * share).toFixed(isFine ? 1 : 0)}%`;
}

export function figure(value: number): string {
  if (value !== 0 && Math.abs(value) < 1e-5) return value.toExponential(1);
  const digits = Math.abs(value) >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 };
  return value.toLocaleString('en-US', { ...digits, useGrouping: Math.abs(value) >= 10_000 });
}

export const lossName = ({ classes }: Subject): string =>
  classes.length > 0 ? 'Brier score' : 'squared error';
