import type { Task } from '../study/sources';
import type { Plot } from './plot';
import type { Tab } from '../messages/views';
import { countOf, listOf } from '../words';

export const FINDING_KINDS = [
  'leakage',
  'identifier',
  'harmful-feature',
  'shift',
  'mapping',
  'weak-slice',
  'label-noise',
  'overlap',
  'overfit',
  'calibration',
] as const;
export type FindingKind = (typeof FINDING_KINDS)[number];

/** Worst first. An error is almost surely a bug. */
export const SEVERITIES = ['error', 'warning', 'info'] as const;
export type Severity = (typeof SEVERITIES)[number];

export const KIND_TITLES: Record<FindingKind, string> = {
  leakage: 'Leakage',
  identifier: 'Identifier',
  'harmful-feature': 'Harmful feature',
  shift: 'Shift',
  mapping: 'Column mapping',
  'weak-slice': 'Weak slice',
  'label-noise': 'Label noise',
  overlap: 'Overlap',
  overfit: 'Overfit',
  calibration: 'Calibration',
};

/** The analysis that goes deeper into a finding. */
export interface FindingLink {
  /** Such as `See what the model relies on`. */
  title: string;
  tab: Tab;
  /** What to bring into view there: a feature's name. */
  subject?: string;
  /** The row of the data to choose, for a tab about one row. */
  row?: number;
  /** The same on the command line. */
  command: string;
}

export interface Finding {
  /** The kind and what it is about, such as `leakage:reminders_sent`. It is the same from run to run. */
  id: string;
  kind: FindingKind;
  severity: Severity;
  /** Empty if it concerns no column. */
  columns: string[];
  /** Rows of `file`, the most telling first. Empty if it concerns whole columns. */
  rows: number[];
  message: string;
  remedy: string;
  /** The source that holds its columns and rows. */
  file: 'data' | 'train';
  /** Where an editor should mark it: on its columns' header cells (without any, on the header), or on its rows. */
  anchor: 'columns' | 'rows';
  evidence: Plot;
  link: FindingLink;
  /** The `id` of the finding that probably causes this one. */
  causedBy?: string;
  /** For columns in the wrong order: the `features` that would put them right. */
  features?: string[];
  /** For wrong labels: the KNN-Shapley value of each of `rows`. Null for one that was held out. */
  values?: (number | null)[];
}

/** Such as `leakage ("reminders_sent")`. */
export function inBrief({ kind, columns }: Finding): string {
  return KIND_TITLES[kind].toLowerCase() + (columns.length > 0 ? ` (${listOf(columns, 3)})` : '');
}

export interface SilencedFinding extends Finding {
  reason: string;
}

export interface AuditMetric {
  name: 'accuracy' | 'auc' | 'cross-entropy' | 'r2' | 'rmse' | 'mae';
  title: string;
  value: number;
  standardError: number;
  /** What the best constant prediction scores. */
  constant: number;
  /** On the training data. */
  train?: number;
  isHigherBetter: boolean;
}

export interface Confusion {
  classes: string[];
  /** For each true class, how many of its rows have each class as the likeliest. */
  counts: number[][];
}

/** A kind of finding that was not looked for, or only in part. */
export interface SkippedCheck {
  kind: FindingKind;
  reason: string;
}

export interface AuditResult {
  schemaVersion: number;
  analysis: 'audit';
  warnings: string[];
  /** File names, without their folders. */
  model: string;
  data: string;
  train?: string;
  target?: string;
  /** No target was named, and this column is clearly what the model predicts. */
  isTargetInferred: boolean;
  task: Task;
  seed: number;
  rowCount: number;
  labelledRows: number;
  /** The result in a sentence or two. */
  summary: string;
  /** Empty without labels. */
  metrics: AuditMetric[];
  /** For a classifier with labels. */
  confusion?: Confusion;
  /** For a regression with labels: how the errors are distributed. */
  residuals?: Plot;
  /** What is observed against what is predicted, with labels. */
  calibration?: Plot;
  /** Worst first, and causes before their symptoms. */
  findings: Finding[];
  /** These never fail `--fail-on`. */
  silenced: SilencedFinding[];
  skipped: SkippedCheck[];
  /** What was assumed or sampled. */
  notes: string[];
  /** The checks that are still to come, in a partial result. */
  pending: FindingKind[];
}

const SEVERITY_NOUNS = { error: 'error', warning: 'warning', info: 'remark' };

/** `1 error, 2 warnings`. */
export function countFindings(findings: Finding[]): string {
  const counts = SEVERITIES.flatMap((severity) => {
    const { length } = findings.filter((finding) => finding.severity === severity);
    return length > 0 ? countOf(length, SEVERITY_NOUNS[severity]) : [];
  });
  return counts.join(', ') || 'no findings';
}
