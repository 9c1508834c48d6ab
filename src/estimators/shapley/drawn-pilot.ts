import type { Game } from '../../games/game';
import { seedFrom } from '../../games/samplers/noise';
import { Moments } from '../../math/moments';
import { Random } from '../../math/random';
import { range, sum } from '../../math/vectors';
import type { Control } from '../estimate';
import { runPlans } from '../plans';
import { drawPlan, permutationCost, permutationDesign } from './design';

/** The variance of the values from one draw and one order, summed over the players, by its source. */
export interface Noise {
  ofDraws: number;
  ofOrders: number;
}

const ORDERS = 16;
/** The parts that a pilot takes. */
export const PILOT_DRAWS = 2 * ORDERS;

export const pilotCost = ({ playerCount }: Game): number => PILOT_DRAWS * permutationCost(playerCount);

/** Plays each of a few orders on two draws. Where those two differ, the draws are to blame. */
export async function measureNoise(
  game: Game,
  { random, checkpoint }: Control,
): Promise<Noise & { evaluations: number }> {
  const seeds = range(ORDERS).map(() => seedFrom(random));
  const found = range(PILOT_DRAWS).map(() => new Float64Array(game.playerCount));
  const plans = found.map((own, index) => {
    const part = game.partCount - 1 - index;
    const players = game.activePlayers(part);
    const sharedOrder = new Random(seeds[index >> 1]);
    return drawPlan(game, part, players, permutationDesign(players.length), sharedOrder, (seated, values) =>
      seated.forEach((player, seat) => (own[player] = values[seat])),
    );
  });
  const evaluations = await runPlans(game, plans, checkpoint);

  const ofDraws =
    sum(range(ORDERS).map((order) => varianceOf(found.slice(2 * order, 2 * order + 2)))) / ORDERS;
  return { ofDraws, ofOrders: Math.max(0, varianceOf(found) - ofDraws), evaluations };
}

function varianceOf(draws: Float64Array[]): number {
  const moments = new Moments(draws[0].length);
  for (const draw of draws) moments.add(draw);
  return sum(moments.variances());
}
