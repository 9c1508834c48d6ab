import type { CausalGraph } from '../../causal/graph';
import { type Orders, ordersOf } from '../../causal/orders/orders';
import type { Game } from '../../games/game';
import { range } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import { countOf } from '../../protocol/words';
import { averageParts, NOTHING, plansFor } from '../average-parts';
import { allowance, meanOfDraws, type Recipe } from '../drawn-mean';
import { BudgetTooSmall, type Control, type Estimate } from '../estimate';
import { exactMean } from '../exact';
import { affordableSizes, type ConstantGameCheck, importanceRecipes, ImportanceSampler } from './importance';
import { coalitionRecipe, orderRecipe } from './recipes';

export interface AsymmetricOptions {
  /** `auto` takes every valid coalition if the budget allows, and whole orders if not. */
  method?: 'auto' | 'exact' | 'orders' | 'importance';
  /** Whether importance sampling enumerates the smallest and largest coalitions. It does by default. */
  blend?: boolean;
}

/** How the allowed orders were averaged. */
export type Way =
  | { kind: 'coalitions'; coalitionCount: number }
  | { kind: 'orders' }
  /** The graph was too tangled to count, so the orders are only close to uniform. */
  | { kind: 'markov-chain' }
  | { kind: 'importance'; exactSizes: number; constantGame: ConstantGameCheck };

export interface AsymmetricEstimate extends Estimate {
  way: Way;
  /** The natural logarithm of the number of allowed orders, if they could be counted. */
  logOrderCount?: number;
}

/** Enumerated sizes get at most this share of a part's evaluations, and at most this many. */
const BLEND = { share: 0.25, most: 256 };
/** A Markov chain is slow to give orders, so it gives this many between checkpoints. */
const CHAINED_AT_ONCE = 16;

/**
 * Asymmetric Shapley values (Frye et al.): each player's gain, averaged over the orders in which causes come
 * before their effects. Pass the same graph object for every row, and its orders are counted once.
 */
export async function asymmetricShapley(
  game: Game,
  graph: CausalGraph,
  control: Control,
  { method = 'auto', blend = true }: AsymmetricOptions = {},
): Promise<AsymmetricEstimate> {
  if (graph.parents.length !== game.playerCount) {
    throw new InputError(
      `The graph has ${countOf(graph.parents.length, 'node')} for ${countOf(game.playerCount, 'feature')}. Give each feature one node.`,
    );
  }
  const orders = await ordersOf(graph, control.checkpoint);
  const run = async (
    way: () => Way,
    estimator: (control: Control) => Promise<Estimate>,
  ): Promise<AsymmetricEstimate> => {
    const label = (estimate: Estimate): AsymmetricEstimate => ({
      ...estimate,
      way: way(),
      logOrderCount: orders.logCount,
    });
    return label(await estimator({ ...control, report: (interim) => control.report?.(label(interim)) }));
  };

  // Where no part has two players to order, sampling would cost nothing and so never end.
  const isTrivial = range(game.partCount).every((part) => game.activePlayers(part).length < 2);
  if (isTrivial) {
    const recipe = orderRecipe(game, () => range(game.playerCount));
    return run(
      () => ({ kind: 'coalitions', coalitionCount: 2 }),
      (inner) => enumerateParts(game, inner, recipe),
    );
  }
  if (method === 'importance') {
    const sampler = importanceSampler(game, orders, control, blend);
    return run(
      () => ({ kind: 'importance', exactSizes: sampler.exactSizes, constantGame: sampler.constantGame() }),
      (inner) => averageParts(game, inner, importanceRecipes(game, sampler)),
    );
  }
  const exact =
    method === 'orders' ? undefined : await exactRecipe(game, orders, control, method === 'exact');
  if (exact) {
    return run(
      () => ({ kind: 'coalitions', coalitionCount: exact.coalitionCount }),
      (inner) => enumerateParts(game, inner, exact.recipe),
    );
  }
  const isChained = orders.logCount === undefined;
  const mostAtOnce = isChained ? CHAINED_AT_ONCE * game.playerCount : undefined;
  const sampled = { ...orderRecipe(game, orders.sampler(control.random)), mostAtOnce };
  return run(
    () => ({ kind: isChained ? 'markov-chain' : 'orders' }),
    (inner) => averageParts(game, inner, { fixed: NOTHING, sampled }),
  );
}

/** Undefined if the valid coalitions do not fit the budget. That is an error if they are `demanded`. */
async function exactRecipe(
  game: Game,
  orders: Orders,
  { budget, checkpoint }: Control,
  demanded: boolean,
): Promise<{ recipe: Recipe; coalitionCount: number } | undefined> {
  // A single allowed order has as many coalitions as any sampled one.
  const affordable = Math.max(game.drawn ? allowance(game, budget) : budget, game.playerCount - 1);
  const coalitions = await orders.validCoalitions(demanded ? Infinity : affordable + 2, checkpoint);
  if (!coalitions && demanded) throw new BudgetTooSmall(Infinity);
  if (!coalitions) return undefined;

  const recipe = coalitionRecipe(game, coalitions);
  let cost = 0;
  for (let part = 0; !game.drawn && part < game.partCount; part++) {
    cost += recipe.cost(part);
    if (cost > budget && !demanded) return undefined;
    if (coalitions.members.length > 1000) await checkpoint();
  }
  if (cost > budget) throw new BudgetTooSmall(cost);
  return { recipe, coalitionCount: coalitions.members.length };
}

function enumerateParts(game: Game, control: Control, recipe: Recipe): Promise<Estimate> {
  if (game.drawn) return meanOfDraws(game, control, recipe);
  return exactMean(game, (parts, totals) => plansFor(recipe, parts, totals), control.checkpoint);
}

function importanceSampler(game: Game, orders: Orders, control: Control, blend: boolean): ImportanceSampler {
  if (orders.logCount === undefined) {
    throw new InputError(
      'Importance sampling needs the number of orders that the graph allows, and this graph is too tangled to count. Sample whole orders instead, or group some features.',
    );
  }
  const evaluations = blend ? Math.min(BLEND.most, (BLEND.share * control.budget) / game.partCount) : 0;
  return new ImportanceSampler(orders, control.random, affordableSizes(orders, evaluations));
}
