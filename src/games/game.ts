import { range } from '../math/vectors';

/** Coalitions to evaluate, each in one part of a game. */
export interface Coalitions {
  count: number;
  /** One run of `playerCount` flags for each coalition: 1 for a member. */
  members: Uint8Array;
  parts: Int32Array;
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
  const active = new Set(range(game.partCount).flatMap((part) => game.activePlayers(part)));
  return range(game.playerCount).filter((player) => active.has(player));
}
