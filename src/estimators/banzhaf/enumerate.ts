import type { Coalitions, Game } from '../../games/game';
import { bitCount } from '../../math/counting';
import { range } from '../../math/vectors';
import { everyCoalition, type Visitor } from '../exact';
import { type Plan, runPlans } from '../plans';
import { betaShares, type Weighting } from './weighting';

/** Adds each coalition's share of the exact values to `totals`. */
export function creditor(weighting: Weighting, players: number[], totals: Float64Array): Visitor {
  const seats = players.length;
  if ('kept' in weighting) {
    const chances = Float64Array.from(
      players.flatMap((player) => [1 - weighting.kept[player], weighting.kept[player]]),
    );
    // Dividing by a player's own chance leaves the probability of the others.
    const signs = chances.map((chance, at) => (at % 2 ? 1 : -1) / chance);
    return (coalition, worth) => {
      let share = worth;
      for (let bit = 0; bit < seats; bit++) share *= chances[2 * bit + ((coalition >> bit) & 1)];
      for (let bit = 0; bit < seats; bit++)
        totals[players[bit]] += share * signs[2 * bit + ((coalition >> bit) & 1)];
    };
  }
  const shares = betaShares(weighting.alpha, weighting.beta, seats - 1);
  return (coalition, worth) => {
    const size = bitCount(coalition);
    for (let bit = 0; bit < seats; bit++)
      totals[players[bit]] += worth * ((coalition >> bit) & 1 ? shares[size - 1] : -shares[size]);
  };
}

/** Evaluates every coalition once, and returns a game that looks them up. */
export async function tabulate(game: Game, checkpoint: () => Promise<void>): Promise<Game> {
  const playersOf = range(game.partCount).map((part) => game.activePlayers(part));
  const tables = playersOf.map((players) => new Float64Array(2 ** players.length));
  function* plans(): Generator<Plan> {
    for (const [part, players] of playersOf.entries())
      yield* everyCoalition(game, part, players, (coalition, worth) => (tables[part][coalition] = worth));
  }
  await runPlans(game, plans(), checkpoint);
  const evaluate = ({ count, members, parts }: Coalitions): Promise<Float64Array> => {
    const worths = new Float64Array(count);
    parts.forEach((part, index) => {
      const players = playersOf[part];
      let coalition = 0;
      for (let bit = 0; bit < players.length; bit++)
        coalition |= members[index * game.playerCount + players[bit]] << bit;
      worths[index] = game.empty[part] + tables[part][coalition];
    });
    return Promise.resolve(worths);
  };
  return { ...game, activePlayers: (part) => [...playersOf[part]], evaluate };
}
