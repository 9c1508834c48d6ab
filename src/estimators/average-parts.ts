import type { Game } from '../games/game';
import { Moments, standardError } from '../math/moments';
import { largestMagnitude, range, sum } from '../math/vectors';
import { FEWEST_DRAWS, growthNeeded, meanOfDraws, type Recipe, TRUSTED_DRAWS } from './drawn-mean';
import { BudgetTooSmall, type Control, type Estimate } from './estimate';
import { type Plan, runPlans } from './plans';
import { repeatsFor } from './shapley/drawn';

/** A part's values are `fixed`, which is worked out once, plus the expectation of `sampled`. */
export interface Recipes {
  fixed: Recipe;
  sampled: Recipe;
}

export const NOTHING: Recipe = { cost: () => 0, plans: () => [] };

/** Measuring a variance takes a second draw for this share of the parts. */
const SECOND_DRAWS = 0.2;

/** A standard error below this share of one draw's effect is rounding. */
const NO_SPREAD = 1e-3;

/** A plan that evaluates nothing, and runs `action` once the plans before it have been read. */
function afterwards(part: number, action: () => void): Plan {
  return { part, size: 0, write: () => {}, read: action };
}

export function* plansFor(recipe: Recipe, parts: number[], totals: Float64Array): Generator<Plan> {
  for (const part of parts) yield* recipe.plans(part, totals);
}

/** The mean of the parts' values, for any game. */
export async function averageParts(game: Game, control: Control, recipes: Recipes): Promise<Estimate> {
  if (game.drawn) return meanOfDraws(game, control, combine(game, control.budget, recipes));

  const parts = control.random.shuffle(range(game.partCount));
  const seconds = parts.slice(0, Math.max(FEWEST_DRAWS, SECOND_DRAWS * game.partCount));
  const costOf = (recipe: Recipe, some: number[]): number => sum(some.map((part) => recipe.cost(part)));
  const needed = costOf(recipes.fixed, parts) + costOf(recipes.sampled, [...parts, ...seconds]);
  if (needed <= control.budget) return sampleEveryPart(game, control, recipes, parts);
  if (game.partCount < FEWEST_DRAWS) throw new BudgetTooSmall(needed);

  // Too small a budget for that: parts in random order are a sample of the game, as draws would be.
  const recipe = combine(game, 0, recipes);
  const shuffled: Game = {
    ...game,
    empty: Float64Array.from(parts, (part) => game.empty[part]),
    full: Float64Array.from(parts, (part) => game.full[part]),
    activePlayers: (place) => game.activePlayers(parts[place]),
    // The recipe's plans still name the parts as the game does.
    evaluate: (coalitions) => game.evaluate(coalitions),
  };
  return meanOfDraws(
    shuffled,
    { ...control, tolerance: 0 },
    {
      ...recipe,
      cost: (place) => recipe.cost(parts[place]),
      plans: (place, totals) => recipe.plans(parts[place], totals),
    },
  );
}

/** One recipe for a part that is visited once, with as many samples as `budget` has room for. */
function combine(game: Game, budget: number, { fixed, sampled }: Recipes): Recipe {
  const repeats = (part: number): number =>
    repeatsFor(game, budget - game.partCount * fixed.cost(part), sampled.cost(part));
  return {
    mostAtOnce: sampled.mostAtOnce,
    cost: (part) => fixed.cost(part) + repeats(part) * sampled.cost(part),
    *plans(part, totals) {
      const count = repeats(part);
      const samples = new Float64Array(game.playerCount);
      yield* fixed.plans(part, totals);
      yield* plansFor(sampled, new Array<number>(count).fill(part), samples);
      yield afterwards(part, () => samples.forEach((value, player) => (totals[player] += value / count)));
    },
  };
}

/** The parts get draws in turn. Only the spread within a part is an error, as none is left out. */
async function sampleEveryPart(
  game: Game,
  control: Control,
  { fixed, sampled }: Recipes,
  parts: number[],
): Promise<Estimate> {
  const known = new Float64Array(game.playerCount);
  let spent = await runPlans(game, plansFor(fixed, parts, known), control.checkpoint);
  const moments = parts.map(() => new Moments(game.playerCount));
  // A player that matters only in rare coalitions can show no spread at all. It gets the error that one such
  // draw would have brought, so that sampling goes on and no rank is certified on luck.
  const uncertain = new Set(
    parts.flatMap((part) => (sampled.cost(part) > 0 ? game.activePlayers(part) : [])),
  );
  const largestTotal = largestMagnitude(game.full.map((full, part) => full - game.empty[part]));
  let turn = 0;
  const canDraw = (): boolean => spent + sampled.cost(parts[turn % parts.length]) <= control.budget;
  function* round(wanted: number): Generator<Plan> {
    const pause = spent + (sampled.mostAtOnce ?? Infinity);
    for (; turn < wanted && spent < pause && canDraw(); turn++) {
      const part = parts[turn % parts.length];
      const values = new Float64Array(game.playerCount);
      spent += sampled.cost(part);
      yield* sampled.plans(part, values);
      yield afterwards(part, () => moments[part].add(values));
    }
  }

  for (let wanted = parts.length + Math.max(parts.length, TRUSTED_DRAWS); ;) {
    while (turn < wanted && canDraw()) await runPlans(game, round(wanted), control.checkpoint);
    const { values, standardErrors } = pool(moments, known);
    const unseen = Math.max(largestMagnitude(values), largestTotal) / turn;
    for (const player of uncertain)
      if (standardErrors[player] < NO_SPREAD * unseen) standardErrors[player] = unseen;
    const estimate = { values, standardErrors, exact: false, evaluations: spent };
    const growth = growthNeeded(estimate, control.tolerance);
    if (growth === 0 || !canDraw()) return estimate;
    control.report?.(estimate);
    wanted = Math.ceil(turn * (1 + growth));
  }
}

/** The parts' numbers of draws differ by one at most, and at random, so their variances can be pooled. */
function pool(moments: Moments[], known: Float64Array): Pick<Estimate, 'values' | 'standardErrors'> {
  const totals = known.slice();
  const squares = new Float64Array(known.length);
  for (const draws of moments) {
    draws.means.forEach((value, player) => (totals[player] += value));
    if (draws.count > 1)
      draws.variances().forEach((variance, player) => (squares[player] += variance * (draws.count - 1)));
  }
  const freedom = sum(moments.map(({ count }) => count - 1));
  const scale = sum(moments.map(({ count }) => 1 / count)) / (freedom * moments.length ** 2);
  return {
    values: totals.map((total) => total / moments.length),
    standardErrors: squares.map((square) => standardError(square * scale, freedom)),
  };
}
