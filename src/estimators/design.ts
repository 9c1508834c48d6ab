import type { Game } from '../games/game';
import type { Random } from '../math/random';
import type { Plan } from './plans';

/**
 * A fixed list of coalitions with a rule that turns their worths into values. Seating the players in it at
 * random gives a draw: an unbiased estimate of the Shapley values that adds up to full - empty.
 */
export interface Design {
  seats: number;
  size: number;
  /** One run of `seats` flags for each coalition. */
  members: Uint8Array;
  values(worths: Float64Array, empty: number, full: number): Float64Array;
}

export const permutationCost = (seats: number): number => 2 * Math.max(0, seats - 1);

/** Players enter one by one, and then again in the reverse order, which makes pair effects exact. */
export function permutationDesign(seats: number): Design {
  const members = new Uint8Array(permutationCost(seats) * seats);
  for (let cut = 1; cut < seats; cut++) {
    const start = 2 * (cut - 1) * seats;
    members.fill(1, start, start + cut).fill(1, start + seats + cut, start + 2 * seats);
  }
  const values = (worths: Float64Array, empty: number, full: number): Float64Array => {
    const lead = (cut: number): number =>
      cut === 0 ? empty - full : cut === seats ? full - empty : worths[2 * cut - 2] - worths[2 * cut - 1];
    return new Float64Array(seats).map((_, seat) => (lead(seat + 1) - lead(seat)) / 2);
  };
  return { seats, size: permutationCost(seats), members, values };
}

/** One draw for one part. `take` gets the seated players and their values. */
export function drawPlan(
  game: Game,
  part: number,
  players: number[],
  design: Design,
  random: Random,
  take: (seated: number[], values: Float64Array) => void,
): Plan {
  const seated = random.shuffle([...players]);
  const { seats, size, members: flags } = design;
  const { playerCount } = game;
  const write = (members: Uint8Array): void => {
    for (let index = 0; index < size; index++) {
      for (let seat = 0; seat < seats; seat++)
        members[index * playerCount + seated[seat]] = flags[index * seats + seat];
    }
  };
  return {
    part,
    size,
    write,
    read: (worths) => take(seated, design.values(worths, game.empty[part], game.full[part])),
  };
}
