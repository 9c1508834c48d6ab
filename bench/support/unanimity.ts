import type { Subsets } from '../../src/estimators/interactions/subsets';
import type { Game } from '../../src/games/game';
import { binomial } from '../../src/math/counting';
import type { Random } from '../../src/math/random';
import { range } from '../../src/math/vectors';

/** A unanimity game: it pays `worth` once the whole team is in. */
export interface Team {
  players: number[];
  worth: number;
}

/** The games of Kolpaczki et al.'s figure 8: 50 teams, uniform over all subsets, with worths from 0 to 1. */
export function uniformTeams(playerCount: number, random: Random): Team[] {
  return range(50).map(() => ({
    players: range(playerCount).filter(() => random.next() < 0.5),
    worth: random.next(),
  }));
}

/** Each part is a sum of unanimity games among at most 31 players. Those in no team are inactive. */
export function teamGame(playerCount: number, parts: Team[][]): Game {
  const masks = parts.map((teams) =>
    teams.map(({ players }) => players.reduce((mask, player) => mask | (1 << player), 0)),
  );
  const worthOf = (coalition: number, part: number): number =>
    masks[part].reduce(
      (total, mask, team) => total + ((coalition & mask) === mask ? parts[part][team].worth : 0),
      0,
    );
  return {
    playerCount,
    partCount: parts.length,
    empty: Float64Array.from(parts, (_, part) => worthOf(0, part)),
    full: Float64Array.from(parts, (_, part) => worthOf(-1, part)),
    activePlayers: (part) =>
      range(playerCount).filter((player) => masks[part].some((mask) => (mask >> player) & 1)),
    evaluate: ({ members, parts: asked }) =>
      Promise.resolve(
        Float64Array.from(asked, (part, at) => {
          let coalition = 0;
          for (let player = 0; player < playerCount; player++)
            coalition |= members[at * playerCount + player] << player;
          return worthOf(coalition, part);
        }),
      ),
  };
}

/** What a subset gets of the worth of a team that contains it. STI and FSI are those of the top order. */
export const TEAM_SHARES = {
  sii: (team: number, size: number): number => 1 / (team - size + 1),
  sti: (team: number, size: number): number => 1 / binomial(team, size),
  fsi: (team: number, size: number): number => binomial(2 * size - 1, size) / binomial(team + size - 1, size),
  banzhaf: (team: number, size: number): number => 2 ** (size - team),
};

export function teamValues(parts: Team[][], subsets: Subsets, index: keyof typeof TEAM_SHARES): Float64Array {
  const values = new Float64Array(subsets.count);
  for (const { players, worth } of parts.flat()) {
    for (const place of subsets.placesWithin(players))
      values[place] += (worth * TEAM_SHARES[index](players.length, subsets.sizeAt(place))) / parts.length;
  }
  return values;
}
