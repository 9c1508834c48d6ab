import type { Game } from '../../games/game';
import { range } from '../../math/vectors';
import { allowance, meanOfDraws, type Recipe } from '../drawn-mean';
import type { Control, Estimate } from '../estimate';
import { enumerate, enumerationCost } from '../exact';
import { type Design, drawPlan, permutationCost, permutationDesign } from './design';
import { measureNoise, type Noise, PILOT_DRAWS, pilotCost } from './drawn-pilot';
import { isWorthRegressing, PAIRS_PER_SEAT, regressionDesign } from './regression-design';

/** A pilot may take this share of the budget. */
const PILOT_SHARE = 1 / 20;
/** At equal cost, a regression leaves about this share of the variance that orders do. */
const REGRESSION_SHARE = 1 / 3;

/**
 * Shapley values of a drawn game. The budget can go on a close look at few draws, or on a few orders for each of
 * many. Which is better depends on the model, so a pilot decides.
 */
export async function drawnShapley(game: Game, control: Control): Promise<Estimate> {
  const closeCost = closeLook(game, control).cost(0);
  if (!isWorthPiloting(game, control.budget, closeCost))
    return meanOfDraws(game, control, closeLook(game, control));

  const { evaluations, ...noise } = await measureNoise(game, control);
  const withPilot = (estimate: Estimate): Estimate => ({
    ...estimate,
    evaluations: estimate.evaluations + evaluations,
  });
  const rest: Control = {
    ...control,
    budget: control.budget - evaluations,
    report: control.report && ((interim) => control.report?.(withPilot(interim))),
  };
  const [close, quick] = [closeLook(game, rest), sampling(game, rest, permutationDesign)];
  const [closeVariance, quickVariance] = [close, quick].map((recipe) =>
    expectedVariance(game, rest.budget, noise, recipe.cost(0), recipe === close),
  );
  return withPilot(await meanOfDraws(game, rest, quickVariance < closeVariance ? quick : close));
}

function isWorthPiloting(game: Game, budget: number, closeCost: number): boolean {
  const { partCount, playerCount, empty, full } = game;
  // Where the ends vary, the estimate takes out the noise that they explain, and the pilot would not.
  const hasFixedEnds = empty.every((worth, part) => worth === empty[0] && full[part] === full[0]);
  const hasChoice = closeCost > permutationCost(playerCount) && closeCost * partCount > budget;
  return hasFixedEnds && hasChoice && partCount >= PILOT_DRAWS && pilotCost(game) <= PILOT_SHARE * budget;
}

function expectedVariance(game: Game, budget: number, noise: Noise, cost: number, isClose: boolean): number {
  const seats = game.activePlayers(0).length;
  const share = !isClose ? 1 : cost === enumerationCost(seats) ? 0 : REGRESSION_SHARE;
  const ofOrders = (share * noise.ofOrders * permutationCost(seats)) / cost;
  return (noise.ofDraws + ofOrders) / Math.min(game.partCount, budget / cost);
}

/** Each draw is enumerated if the budget allows, and sampled at length if not. */
function closeLook(game: Game, control: Control): Recipe {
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
  return {
    cost: (part) => recipeFor(part).cost(part),
    plans: (part, totals) => recipeFor(part).plans(part, totals),
  };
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
