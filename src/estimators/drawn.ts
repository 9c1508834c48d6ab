import type { Game } from '../games/game';
import { range } from '../math/vectors';
import { type Design, drawPlan, permutationCost, permutationDesign } from './design';
import { allowance, meanOfDraws, type Recipe } from './drawn-mean';
import type { Control, Estimate } from './estimate';
import { enumerate, enumerationCost } from './exact';
import { isWorthRegressing, PAIRS_PER_SEAT, regressionDesign } from './regression-design';

/** Shapley values of a drawn game: each draw is enumerated if the budget allows, and sampled if not. */
export function drawnShapley(game: Game, control: Control): Promise<Estimate> {
  const affordable = allowance(game, control.budget);
  const enumerated = enumeration(game);
  const sampled = sampling(game, control, (seats) => {
    const pairsPerSeat = Math.min(PAIRS_PER_SEAT.most, Math.floor(affordable / (2 * seats)));
    return isWorthRegressing(seats, pairsPerSeat)
      ? regressionDesign(seats, pairsPerSeat * seats)
      : permutationDesign(seats);
  });
  const recipeFor = (part: number): Recipe =>
    enumerated.cost(part) <= Math.max(affordable, permutationCost(game.activePlayers(part).length))
      ? enumerated
      : sampled;
  return meanOfDraws(game, control, {
    cost: (part) => recipeFor(part).cost(part),
    plans: (part, totals) => recipeFor(part).plans(part, totals),
  });
}

/** Every coalition for each draw. The draws still leave a sampling error. */
export function drawnExactShapley(game: Game, control: Control): Promise<Estimate> {
  return meanOfDraws(game, control, enumeration(game));
}

/** Orders of its own for each draw, each paired with its reverse. */
export function drawnPermutationShapley(game: Game, control: Control): Promise<Estimate> {
  return meanOfDraws(game, control, sampling(game, control, permutationDesign));
}

function enumeration(game: Game): Recipe {
  return {
    cost: (part) => enumerationCost(game.activePlayers(part).length),
    plans: (part, totals) => enumerate(game, [part], totals),
  };
}

/** More seatings than this for one draw gain little beside the draws' own noise. */
const MOST_SEATINGS = 8;

/** How often to repeat what takes `cost` evaluations, so that a budget beyond one pass over the parts is used. */
export function repeatsFor(game: Game, budget: number, cost: number): number {
  return Math.max(1, Math.min(MOST_SEATINGS, Math.floor(budget / (game.partCount * Math.max(1, cost)))));
}

function sampling(game: Game, { budget, random }: Control, designFor: (seats: number) => Design): Recipe {
  const designs: Design[] = [];
  const choose = (part: number): { players: number[]; design: Design; repeats: number } => {
    const players = game.activePlayers(part);
    const design = (designs[players.length] ??= designFor(players.length));
    return { players, design, repeats: repeatsFor(game, budget, design.size) };
  };
  return {
    cost: (part) => choose(part).repeats * choose(part).design.size,
    plans: (part, totals) => {
      const { players, design, repeats } = choose(part);
      return range(repeats).map(() =>
        drawPlan(game, part, players, design, random, (seated, values) =>
          seated.forEach((player, seat) => (totals[player] += values[seat] / repeats)),
        ),
      );
    },
  };
}
