import type { Game, Pairing } from '../../games/game';
import type { Random } from '../../math/random';
import { range } from '../../math/vectors';
import type { Plan } from '../plans';

/**
 * A fixed list of coalitions with a rule that turns their worths into values. Seating the players in it at
 * random gives a draw: an unbiased estimate of the Shapley values that adds up to full - empty.
 */
export interface Design {
  seats: number;
  size: number;
  /** Coalitions 2p and 2p + 1 are pair p: a few seats, and all others. For each seat, where it is among the few. */
  memberships: Int32Array[];
  values(worths: Float64Array, empty: number, full: number): number[];
}

export const permutationCost = (seats: number): number => 2 * Math.max(0, seats - 1);

/** Players enter one by one, and then again in the reverse order, which makes pair effects exact. */
export function permutationDesign(seats: number): Design {
  const isEarly = (cut: number): boolean => 2 * cut <= seats;
  const pairs = range(permutationCost(seats) / 2);
  const memberships = range(seats).map((seat) =>
    Int32Array.from(pairs.filter((pair) => seat <= pair === isEarly(pair + 1))),
  );
  const values = (worths: Float64Array, empty: number, full: number): number[] => {
    const result = new Array<number>(seats);
    // How far the seats before a cut are ahead of those after it.
    let lead = empty - full;
    for (let cut = 1; cut <= seats; cut++) {
      const next =
        cut === seats ? full - empty : (isEarly(cut) ? 1 : -1) * (worths[2 * cut - 2] - worths[2 * cut - 1]);
      result[cut - 1] = (next - lead) / 2;
      lead = next;
    }
    return result;
  };
  return { seats, size: 2 * pairs.length, memberships, values };
}

/** One draw for one part. `take` gets the seated players and their values. */
export function drawPlan(
  game: Game,
  part: number,
  players: number[],
  design: Design,
  random: Random,
  take: (seated: number[], values: number[]) => void,
): Plan {
  const seated = random.shuffle([...players]);
  const pairing = { part, pairs: design.size / 2, players: seated, memberships: design.memberships };
  return {
    part,
    size: design.size,
    pairing,
    write: (members) => writePairs(members, game.playerCount, pairing),
    read: (worths) => take(seated, design.values(worths, game.empty[part], game.full[part])),
  };
}

function writePairs(
  members: Uint8Array,
  playerCount: number,
  { pairs, players, memberships }: Pairing,
): void {
  players.forEach((player, seat) => {
    for (let pair = 0; pair < pairs; pair++) members[(2 * pair + 1) * playerCount + player] = 1;
    const own = memberships[seat];
    for (let at = 0; at < own.length; at++) {
      members[2 * own[at] * playerCount + player] = 1;
      members[(2 * own[at] + 1) * playerCount + player] = 0;
    }
  });
}
