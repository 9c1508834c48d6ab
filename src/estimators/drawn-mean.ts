import { type Game, playersActiveAnywhere } from '../games/game';
import { Moments, standardError } from '../math/moments';
import { largestMagnitude, mean, range, sum } from '../math/vectors';
import { InputError } from '../protocol/errors';
import { countOf } from '../protocol/words';
import { BudgetTooSmall, type Control, type Estimate, relativeError } from './estimate';
import { type Plan, runPlans } from './plans';

/** How to get unbiased values for one part of a game. */
export interface Recipe {
  /** The evaluations that the part takes. */
  cost(part: number): number;
  /** Plans that add the part's values to `totals`. */
  plans(part: number, totals: Float64Array): Iterable<Plan>;
  /** Set if plans are slow to make: a checkpoint is due after those for this many evaluations. */
  mostAtOnce?: number;
  /** The variance of an error that all parts so far have in common, which their spread cannot show. */
  sharedVariances?(): Float64Array;
}

/** A mean, a slope and a spread take this many draws. */
export const FEWEST_DRAWS = 3;
/** Standard errors from fewer draws than this are too rough to stop on. */
export const TRUSTED_DRAWS = 64;
/** Below this many draws, more of them help more than a closer look at each does. */
const ENOUGH_DRAWS = 256;

/** The evaluations that one draw may take if the budget is to reach enough draws. */
export function allowance(game: Game, budget: number): number {
  return budget / Math.min(game.partCount, ENOUGH_DRAWS);
}

/** Averages the values of a drawn game's parts, in order, until the tolerance, the budget or the parts end. */
export async function meanOfDraws(game: Game, control: Control, recipe: Recipe): Promise<Estimate> {
  if (game.partCount < FEWEST_DRAWS) {
    throw new InputError(
      `No standard error can be had from ${countOf(game.partCount, 'draw')}. Ask for ${FEWEST_DRAWS} or more.`,
    );
  }
  const needed = sum(range(FEWEST_DRAWS).map((part) => recipe.cost(part)));
  if (needed > control.budget || needed === Infinity) throw new BudgetTooSmall(needed);

  const draws: Float64Array[] = [];
  let spent = 0;
  function* round(wanted: number): Generator<Plan> {
    const pause = spent + (recipe.mostAtOnce ?? Infinity);
    for (let part = draws.length; part < wanted && spent < pause && canDraw(); part++) {
      spent += recipe.cost(part);
      draws.push(new Float64Array(game.playerCount));
      yield* recipe.plans(part, draws[part]);
    }
  }
  const canDraw = (): boolean =>
    draws.length < game.partCount && spent + recipe.cost(draws.length) <= control.budget;

  for (let wanted = TRUSTED_DRAWS; ;) {
    while (draws.length < wanted && canDraw()) await runPlans(game, round(wanted), control.checkpoint);
    const estimate = summarise(game, draws, spent, recipe.sharedVariances?.());
    const growth = growthNeeded(estimate, control.tolerance);
    if (growth === 0 || !canDraw()) return estimate;
    control.report?.(estimate);
    wanted = Math.ceil(draws.length * (1 + growth));
  }
}

/** By what share to add to the draws next; 0 at the tolerance. The error falls with the root of their number. */
export function growthNeeded(estimate: Estimate, tolerance: number): number {
  const shortfall = (relativeError(estimate) / tolerance) ** 2 - 1;
  return shortfall > 0 ? Math.min(1, Math.max(0.2, shortfall)) : 0;
}

/**
 * Every part's total, full - empty, is known for free. Regressing the values on it and reading the line at
 * the mean of all parts removes the noise that it explains, and makes the values add up to that mean.
 */
function summarise(
  game: Game,
  draws: Float64Array[],
  evaluations: number,
  sharedVariances?: Float64Array,
): Estimate {
  const { count, means } = momentsOf(draws);
  const totals = game.full.map((full, part) => full - game.empty[part]);
  const usedMean = mean(totals.subarray(0, count));
  const offsets = totals.subarray(0, count).map((total) => total - usedMean);
  const gap = mean(totals) - usedMean;
  const spread = mean(totals.map((total) => (total - usedMean - gap) ** 2));
  // Totals that differ only by rounding say nothing of the values.
  const rounding = (1e-9 * (largestMagnitude(game.full) + largestMagnitude(game.empty))) ** 2;
  // Totals that happen to lie close together would give wild slopes, so these lean to an even split.
  const leverage = Math.max(
    sum(offsets.map((offset) => offset ** 2)),
    count * (spread / 4 + rounding),
    1e-300,
  );
  const active = playersActiveAnywhere(game);

  const values = new Float64Array(game.playerCount);
  const standardErrors = new Float64Array(game.playerCount);
  for (const player of active) {
    const surplus = (draw: number, slope: number): number =>
      draws[draw][player] - means[player] - slope * offsets[draw];
    const even = 1 / active.length;
    const slope = even + sum(offsets.map((offset, draw) => offset * surplus(draw, even))) / leverage;
    const noise = sum(offsets.map((_, draw) => surplus(draw, slope) ** 2)) / (count - 2);
    // The mean of all totals is itself a sample mean, unless the parts are the whole game.
    const totalVariance = game.drawn ? (slope ** 2 * spread) / (game.partCount - 1) : 0;
    const variance = noise * (1 / count + gap ** 2 / leverage) + totalVariance;
    values[player] = means[player] + slope * gap;
    standardErrors[player] = standardError(variance + (sharedVariances?.[player] ?? 0), count - 2);
  }
  const partsUsed = count < game.partCount ? count : undefined;
  return { values, standardErrors, exact: false, evaluations, partsUsed };
}

function momentsOf(draws: Float64Array[]): Moments {
  const moments = new Moments(draws[0].length);
  for (const draw of draws) moments.add(draw);
  return moments;
}
