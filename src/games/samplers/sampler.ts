import type { Rows } from '../../models/rows';
import type { Domain, Play } from '../domain';

/** Rows in which to draw some players' cells given others'. */
export interface Request {
  /** Known cells are read, and may differ from row to row. Wanted cells are overwritten. Others are left. */
  rows: Rows;
  /** Players, in rising order. Either list may be empty, and no player is in both. */
  known: number[];
  wanted: number[];
  /**
   * Names each row's random numbers, so a key gives like draws for every coalition and in any batch.
   * Two keys that differ only in their lowest bit are an antithetic pair; any others are independent.
   */
  keys: Uint32Array;
}

/** What a draw rested on, for samplers that weigh reference rows. */
export interface Support {
  /** The least effective sample size of any row's weights. */
  effectiveRows?: number;
  bandwidth?: number;
}

/** A conditional distribution for every set of known players, fitted to a domain's rows. */
export interface Sampler {
  domain: Domain;
  /** Sentences to show with a result: where the sampler fits these rows poorly, and what it left out. */
  notes: string[];
  draw(request: Request): Promise<Support>;
  /** Set if the sampler adapts to the model and the explained row. Games draw from what this returns. */
  tune?: (play: Play, checkpoint: () => Promise<void>) => Promise<Sampler>;
}
