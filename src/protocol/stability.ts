import type { InquirySummary } from './results';

export interface Measure {
  value: number;
  standardError: number;
}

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
