import type { Game } from '../../games/game';
import { standardError } from '../../math/moments';
import { addScaled, mean, range, sum } from '../../math/vectors';
import type { Measure } from '../../protocol/results/measure';
import { FEWEST_DRAWS } from '../drawn-mean';
import { BudgetTooSmall, type Control } from '../estimate';
import { type Plan, runPlans } from '../plans';

/** Worths after 0, 1, ... and all players have been removed, or inserted. */
export type Curve = Float64Array;

/** The mean fall from the curve's start: the area over a deletion curve, AOPC. */
export function meanFall(curve: Curve): number {
  return curve[0] - mean(curve);
}

export function meanCurve(curves: Curve[]): Curve {
  const totals = new Float64Array(curves[0].length);
  for (const curve of curves) addScaled(totals, curve, 1 / curves.length);
  return totals;
}

/** The evaluations that one curve takes in a part. Its ends are free, as is removing an inactive player. */
export function curveCost(game: Game, part: number): number {
  return Math.max(0, game.activePlayers(part).length - 1);
}

/** Every part if `budget` covers `cost` for each, and otherwise as many as it does, chosen at random. */
export function affordableParts(
  game: Game,
  { budget, random }: Pick<Control, 'budget' | 'random'>,
  cost: (part: number) => number,
): number[] {
  const parts = range(game.partCount);
  if (sum(parts.map(cost)) <= budget) return parts;
  if (!game.drawn) random.shuffle(parts);
  const count = parts.findIndex((part) => (budget -= cost(part)) < 0);
  if (count >= FEWEST_DRAWS) return parts.slice(0, count);
  throw new BudgetTooSmall(sum(parts.slice(0, FEWEST_DRAWS).map(cost)));
}

/** The game's mean, from one number for each part that was used. All the parts of a fixed game leave no error. */
export function overParts(game: Game, numbers: number[]): Measure {
  const unseen = game.drawn ? 1 : 1 - numbers.length / game.partCount;
  return sampleMean(numbers, unseen);
}

/** `unseen` is the share of the population that the sample leaves out. */
export function sampleMean(numbers: number[], unseen = 1): Measure {
  const value = mean(numbers);
  const freedom = numbers.length - 1;
  const variance = (unseen * mean(numbers.map((number) => (number - value) ** 2))) / freedom;
  return { value, standardError: standardError(variance, freedom) };
}

/** For each order, each part's curve as the players are removed in that order. */
export async function deletionCurves(
  game: Game,
  orders: number[][],
  parts: number[],
  checkpoint: () => Promise<void>,
): Promise<{ curves: Curve[][]; evaluations: number }> {
  const curves = orders.map(() => parts.map(() => new Float64Array(game.playerCount + 1)));
  function* plans(): Generator<Plan> {
    // Order by order, since a drawn game sets a coalition up once for all the draws in a batch.
    for (const [index, order] of orders.entries())
      for (const [place, part] of parts.entries()) yield curvePlan(game, part, order, curves[index][place]);
  }
  return { curves, evaluations: await runPlans(game, plans(), checkpoint) };
}

function curvePlan(game: Game, part: number, order: number[], curve: Curve): Plan {
  const active = new Set(game.activePlayers(part));
  const leaving = order.filter((player) => active.has(player));
  const size = Math.max(0, leaving.length - 1);
  const write = (members: Uint8Array): void => {
    for (let step = 0; step < size; step++)
      for (let place = step + 1; place <= size; place++)
        members[step * game.playerCount + leaving[place]] = 1;
  };
  const read = (worths: Float64Array): void => {
    const steps = [game.full[part], ...worths, game.empty[part]];
    let removed = 0;
    curve[0] = steps[0];
    order.forEach((player, place) => (curve[place + 1] = steps[(removed += Number(active.has(player)))]));
  };
  return { part, size, write, read };
}
