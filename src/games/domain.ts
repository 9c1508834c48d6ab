import type { Random } from '../math/random';
import type { Rows } from '../models/rows';
import type { Game } from './game';
import type { Player } from './players/players';

/** A drawn value must be of its slot's kind. Categories, which booleans are too, take only values seen. */
export type SlotKind = 'number' | 'integer' | 'category';

/** The features, and the reference rows from which their joint distribution is learned. NaN is missing. */
export interface Domain {
  players: Player[];
  kinds: SlotKind[];
  rows: Rows;
}

/** What a game needs besides its fitted distribution. */
export interface Play {
  /** Counts rows that were sent to the model, but not through `score`. */
  spend?: (rows: number) => void;
  /** The model, on rows with the domain's slots. */
  score: (rows: Rows) => Promise<Float64Array>;
  /** The row to explain. */
  row: Rows;
  /** The mean score of the domain's rows. */
  baseline: number;
  /** How many draws to offer as parts. An estimator may use only the first few. */
  draws: number;
  random: Random;
}

export type GameMaker = (play: Play) => Promise<Game>;
