import type { Game } from '../../games/game';
import type { Random } from '../../math/random';
import { range } from '../../math/vectors';
import type { Plan } from '../plans';
import { regress } from './regression';
import { drawCoalition, isSymmetric, type Weighting } from './weighting';

/** One part of a game, to be sampled. */
export interface Source {
  game: Game;
  part: number;
  players: number[];
  random: Random;
}

/** Evaluates coalitions of the source's players, and their complements too if `paired`. */
export function coalitionPlan(
  { game, part, players }: Source,
  coalitions: Uint8Array[],
  paired: boolean,
  take: (worths: Float64Array) => void,
): Plan {
  const { playerCount } = game;
  const count = coalitions.length;
  const write = (members: Uint8Array): void =>
    coalitions.forEach((flags, index) => {
      for (let seat = 0; seat < players.length; seat++) {
        members[index * playerCount + players[seat]] = flags[seat];
        if (paired) members[(count + index) * playerCount + players[seat]] = 1 - flags[seat];
      }
    });
  // Half the lead over the complement has the same values as the worth, and no pair effects.
  const read = (worths: Float64Array): void =>
    take(
      worths
        .subarray(0, count)
        .map((worth, at) => (paired ? (worth - worths[count + at]) / 2 : worth - game.empty[part])),
    );
  return { part, size: paired ? 2 * count : count, write, read };
}

/** Adds unbiased values to `totals`, from one coalition and each change of one player in it. */
export function flipPlan(source: Source, weighting: Weighting, totals: Float64Array): Plan {
  const { players, random } = source;
  const flags = drawCoalition(weighting, players, random);
  const flipped = players.map((_, seat) => flags.with(seat, 1 - flags[seat]));
  return coalitionPlan(source, [...flipped, flags], isSymmetric(weighting, players), (worths) =>
    players.forEach(
      (player, seat) => (totals[player] += (worths[players.length] - worths[seat]) * (2 * flags[seat] - 1)),
    ),
  );
}

/** Adds unbiased values to `totals`, from a regression on `count` coalitions. */
export function regressionPlan(
  source: Source,
  kept: ArrayLike<number>,
  count: number,
  totals: Float64Array,
): Plan {
  const { players, random } = source;
  const coalitions = range(count).map(() => drawCoalition({ kept }, players, random));
  return coalitionPlan(source, coalitions, isSymmetric({ kept }, players), (worths) => {
    const values = regress(
      coalitions,
      worths,
      players.map((player) => kept[player]),
    );
    players.forEach((player, seat) => (totals[player] += values[seat]));
  });
}
