import { INTERVAL_WIDTH } from '../wording/describe';
import type { Measure } from './measure';
import type { Plot } from './plot';
import { descending } from './ranks';
import type { Distance } from '../options/rule';

/** Which training rows predict a validation row. */
export interface Nearness {
  neighbours: number;
  distance: Distance;
  weighted: boolean;
}

/** A training row, with what each rule's vote on it is worth. A vote is a class, or null. */
export interface ScoredRow {
  row: number;
  total: number;
  scores: number[];
  votes: (string | null)[];
}

/** A validation row's prediction, traced back to the rules and the training rows behind it. */
export interface Trace {
  row: number;
  label: string;
  prediction: string;
  values: number[];
  /** The most harmful first. */
  neighbours: ScoredRow[];
}

export interface Repairs {
  /** Test accuracies. A gain is over `unchanged`, on the same rows. */
  unchanged: Measure;
  pruned: Measure & { gain: Measure; dropped: string[] };
  muted: Measure & { gain: Measure; votes: number; threshold: number | null };
  validationOnly: Measure & { gain: Measure };
}

export interface RuleValuesResult {
  schemaVersion: number;
  analysis: 'value rules';
  warnings: string[];
  players: string[];
  values: number[];
  /** They cover the choice of validation rows. */
  standardErrors: number[];
  /** Each rule's share of the positive values. */
  credit: number[];
  statistics: Record<'coverage' | 'overlap' | 'conflict', number[]> & { accuracy: (number | null)[] };
  nearness: Nearness;
  /** Null if the validation rows have one class. */
  silhouette: Measure | null;
  /** The share of votes on rows that are nobody's neighbour. */
  noEvidence: number;
  worstRows: ScoredRow[];
  /** With `perRow`: every training row. Its scores are null if it is nobody's neighbour. */
  rows?: { row: number; scores: number[] | null; labels: Record<RepairName, string | null> }[];
  /** Whose predictions are traced, and the validation rows that it gets wrong, most surely wrong first. */
  mistakes: { predictor: string; rows: number[]; traces: Trace[] };
  repairs?: Repairs;
  /** With `tune`: each setting, the best first. `agreement` is the rank correlation with the values shown. */
  settings?: (Nearness & { accuracy: number; agreement: number })[];
  plots: Plot[];
  facts: Record<string, string>;
}

export type RepairName = 'unchanged' | 'pruned' | 'muted';

export interface RuleValuesView {
  warnings: string[];
  /** The training table's columns, and those that look like votes. */
  columns: string[];
  suggested: string[];
  /** Absent until vote columns are chosen. */
  result?: RuleValuesResult;
}

/** Values of rules or of clients. */
export type PlayerValues = Pick<RuleValuesResult, 'players' | 'values' | 'standardErrors'>;

/** The names of the players whose whole interval is below zero, the worst first. */
export function harmfulPlayers({ players, values, standardErrors }: PlayerValues): string[] {
  return descending(values)
    .reverse()
    .filter((player) => values[player] + INTERVAL_WIDTH * standardErrors[player] < -1e-12)
    .map((player) => players[player]);
}
