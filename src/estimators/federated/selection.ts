import type { Random } from '../../math/random';
import { range, sum } from '../../math/vectors';

export interface Selecting {
  /** The chance that a round's clients are drawn uniformly. */
  exploration: number;
  /** How much a client gains by having been chosen seldom. */
  bonus: number;
  /** A client valued below this keeps only a tenth of its bonus. */
  floor: number;
}

/** What is known of each client before a round. */
interface Standings {
  /** The value from the last round that it took part in, or 0. */
  values: ArrayLike<number>;
  selections: ArrayLike<number>;
}

/** Each client's chance of being drawn first. All are 0 if the scores are equal. Rounds count from 1. */
export function selectionChances(
  { values, selections }: Standings,
  round: number,
  { bonus, floor }: Selecting,
): number[] {
  const scores = Array.from(values, (value, client) => {
    const doubt = bonus * Math.sqrt(Math.log(round + 1) / (selections[client] + 1));
    return value >= floor ? value + doubt : 0.1 * doubt;
  });
  const least = Math.min(...scores);
  const total = sum(scores.map((score) => score - least));
  return scores.map((score) => (total > 0 ? (score - least) / total : 0));
}

/** Draws distinct clients in proportion to their chances, and uniformly once none with a chance is left. */
export function selectClients(
  standings: Standings,
  count: number,
  round: number,
  selecting: Selecting,
  random: Random,
): number[] {
  const left = range(standings.values.length);
  if (random.next() < selecting.exploration) return random.sample(left.length, count);
  const chances = selectionChances(standings, round, selecting);
  const chosen = range(count).map(() => {
    let lot = random.next() * sum(left.map((client) => chances[client]));
    const place = left.findIndex((client) => (lot -= chances[client]) < 0);
    return left.splice(place < 0 ? random.below(left.length) : place, 1)[0];
  });
  return chosen.sort((a, b) => a - b);
}
