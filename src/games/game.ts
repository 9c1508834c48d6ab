import { range } from '../math/vectors';

/** Coalitions to evaluate, each in one part of a game. */
export interface Coalitions {
  count: number;
  /** One run of `playerCount` flags for each coalition: 1 for a member. */
  members: Uint8Array;
  parts: Int32Array;
  /** The same coalitions, if they all come in pairs. A game that can use these need not read `members`. */
  pairings?: Pairing[];
}

/** Coalitions of one part, two at a time: a few of its active players, and then all the others. */
export interface Pairing {
  part: number;
  pairs: number;
  /** In any order. Those left out must be inactive in the part. */
  players: number[];
  /** For each of those, the pairs in which it is among the few. */
  memberships: Int32Array[];
}

/**
 * What coalitions of players are worth. A game is the mean of its parts, such as one for each background
 * row. Giving each part its own coalitions lets their sampling errors cancel.
 */
export interface Game {
  playerCount: number;
  partCount: number;
  /**
   * True if the parts are independent random draws and the game is their expectation. Even enumerating
   * them then leaves a sampling error, and any first few of them are a fair sample.
   */
  drawn?: boolean;
  /** The most model rows that one evaluation takes, if that is not 1. */
  rowsPerEvaluation?: number;
  /** For each part, the worth of no players and of all. Estimators get these for free. */
  empty: Float64Array;
  full: Float64Array;
  /** The players that can change the part's worth. The others get exactly zero there. */
  activePlayers(part: number): number[];
  evaluate(coalitions: Coalitions): Promise<Float64Array>;
}

/** The players that can change the worth of some part, in rising order. */
export function playersActiveAnywhere(game: Game): number[] {
  const active = new Set<number>();
  for (let part = 0; part < game.partCount && active.size < game.playerCount; part++)
    for (const player of game.activePlayers(part)) active.add(player);
  return range(game.playerCount).filter((player) => active.has(player));
}
