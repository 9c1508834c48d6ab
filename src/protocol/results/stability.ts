import { methodName } from '../wording/describe';
import type { LocalFit } from './local-fit';
import type { Measure } from './measure';
import type { Options } from '../options/options';
import { describeRanks } from './ranks';
import type { ExplainSummary, InquirySummary } from './results';

/** How the game's worth moves as the players leave, or enter, in some order. */
export interface Scores {
  /** The worth after removing the first 0, 1, ... players from all. */
  deletion: Measure[];
  /** The worth after inserting the first 0, 1, ... players into none. */
  insertion: Measure[];
  /** The mean fall along the deletion curve. Higher is better. */
  aopc: Measure;
  /** The mean rise along the insertion curve. Higher is better. */
  insertionGain: Measure;
  /** The mean share of the full worth that deletion leaves. Lower is better. Unset if a worth is negative. */
  irof?: Measure;
}

export interface AttributionScores extends Scores {
  order: number[];
  /** AOPC less that of a random order. */
  advantage: Measure;
}

/** The faithfulness of some attributions of one row, beside the mean over random orders. */
export interface RowFaithfulness {
  row: number;
  attributions: AttributionScores[];
  random: Scores;
  randomOrders: number;
  /** Set when the budget reached only this many background rows. */
  backgroundUsed?: number;
  modelRows: number;
}

export interface FaithfulnessRow extends Scores {
  row: number;
  /** The features from the highest value down, as they are removed and inserted. */
  order: string[];
  advantage: Measure;
  random: Scores;
  randomOrders: number;
  greedy?: Scores & { order: string[] };
}

export interface FaithfulnessResult extends InquirySummary {
  analysis: 'faithfulness';
  method: ExplainSummary['method'];
  modelRows: number;
  rows: FaithfulnessRow[];
}

export interface StabilityRow {
  row: number;
  /** The features, highest first, and how many leading ranks are certified. */
  ranking: string[];
  certified: number;
  /** The feature at the first rank that failed, with all that it did not beat, and the closest two of them. */
  tied: string[];
  unresolved?: string[];
  /** What ended the sampling before that pair was settled. */
  limit?: 'tie' | 'cap' | 'budget' | 'collapse';
  exact: boolean;
  /** These are in the order of the result's features. */
  values: number[];
  standardErrors: number[];
  samples?: number[];
  fit?: LocalFit;
}

export interface StabilityResult extends InquirySummary {
  analysis: 'stability';
  /** One of the two that sample until the ranks are settled, or else the method whose values were tested. */
  method: 'rankshap' | 'stable-lime' | ExplainSummary['method'];
  alpha: number;
  top: number;
  signed: boolean;
  rule: NonNullable<Options['rule']>;
  exact: boolean;
  modelRows: number;
  rows: StabilityRow[];
}

const LIMITS = {
  tie: 'Their values are equal.',
  cap: 'They stayed too close at the most samples allowed. A larger budget raises that cap.',
  budget: 'They stayed too close within the budget.',
  collapse: 'The neighbourhood collapsed.',
};

/** `top 3 certain; 4 and 5 tied. Their values are equal.` */
export function describeCertificate(row: StabilityRow, rule: StabilityResult['rule']): string {
  const { certified, limit } = row;
  const verdict =
    rule === 'set' && certified > 0 ? `the top ${certified} are certain as a set` : describeRanks(row);
  return `${verdict}.${limit ? ` ${LIMITS[limit]}` : ''}`;
}

export function statusOf({ ranking, certified, tied }: StabilityRow, rank: number): string {
  return rank < certified ? 'certain' : tied.includes(ranking[rank]) ? 'tied' : '';
}

export function certifierName(method: StabilityResult['method']): string {
  return method === 'rankshap'
    ? 'by RankSHAP'
    : method === 'stable-lime'
      ? 'by Stable LIME'
      : methodName(method);
}
