import type { Fit, Learner } from '../../learn/learners/learner';

/** A coalition that grows by one player at a time. */
export interface Walk {
  add(player: number): void;
  /** Counts as one refit, however many players were added. */
  worth(): Promise<number>;
  /** A walk that goes its own way from here. */
  copy(): Walk;
}

/** A game with too many players for flags, whose coalitions are cheapest to evaluate in growing order. */
export interface RetrainingGame {
  playerCount: number;
  /** How many worths were asked for so far. */
  refits: number;
  walk(start?: ArrayLike<number>): Walk;
}

export interface RetrainingRules {
  learner: Learner;
  /** What the learner's predictions are worth. Higher is better. */
  score: (predictions: Float64Array) => number;
  /** How many training rows there are, each a player; or else the rows of each player. */
  players: number | readonly (readonly number[])[];
  /** Awaited before each refit. */
  checkpoint: () => Promise<void>;
}

/** A coalition is worth the score of the learner that is fitted on its rows. */
export function retrainingGame({ learner, score, players, checkpoint }: RetrainingRules): RetrainingGame {
  const rowsOf = (player: number): readonly number[] =>
    typeof players === 'number' ? [player] : players[player];
  const walkFrom = (fit: Fit): Walk => ({
    add: (player) => rowsOf(player).forEach((row) => fit.add(row)),
    async worth() {
      await checkpoint();
      game.refits++;
      return score(await fit.predict());
    },
    copy: () => walkFrom(fit.copy()),
  });
  const game: RetrainingGame = {
    playerCount: typeof players === 'number' ? players : players.length,
    refits: 0,
    walk: (start = []) => walkFrom(learner.fit(Array.from(start).flatMap(rowsOf))),
  };
  return game;
}
