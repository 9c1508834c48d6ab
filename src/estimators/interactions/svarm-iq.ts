import type { Game } from '../../games/game';
import { range, sum } from '../../math/vectors';
import { BudgetTooSmall } from '../estimate';
import { BATCH_SIZE, type Plan, runPlans } from '../plans';
import { Aggregate } from './aggregate';
import { allocate, BORDER_SEATS, leastCost } from './allocation';
import { formCohorts, strataCount } from './cohort';
import {
  type InteractionControl,
  interactionError,
  type Interactions,
  type Question,
  type Sampling,
} from './estimate';
import { enumerateGroups, tableCost } from './exact';
import type { Group } from './groups';
import { Layer } from './layer';
import { paceOf } from './pace';
import { Strata } from './strata';
import { checkOrder } from './subsets';
import { strataBySize, warmUp } from './warm-up';

/** The strata of one coalition size are held at once. This many take 230 MB. */
const MOST_STRATA = 8_000_000;
/** Each estimate reads the whole sample again, so there are few rounds, each much larger than the last. */
const GROWTH = 3;

/** The evaluations that `svarmIq` takes at least, without a warm-up. */
export function leastSamplingCost(groups: Group[]): number {
  const partCounts = new Map<number, number>();
  for (const { players, parts } of groups)
    partCounts.set(players.length, (partCounts.get(players.length) ?? 0) + parts.length);
  return sum([...partCounts].map(([seats, count]) => leastCost(seats, count)));
}

/**
 * Interactions of the mean of the groups' parts, by Kolpaczki et al.'s SVARM-IQ. Every coalition falls into
 * one stratum of every subset, so one sample serves all subsets, orders and indices.
 */
export async function svarmIq(
  game: Game,
  groups: Group[],
  question: Question,
  sampling: Sampling,
  control: InteractionControl,
): Promise<Interactions> {
  const { subsets } = question;
  const { random, checkpoint } = control;
  const partCount = sum(groups.map(({ parts }) => parts.length));
  const { small, large } = divideGroups(groups, control.budget, sampling);
  const enumerated = sum(small.map(({ players, parts }) => parts.length * tableCost(players.length)));
  if (large.length === 0) {
    if (enumerated > control.budget) throw new BudgetTooSmall(enumerated);
    const values = (await enumerateGroups(game, small, question, checkpoint)).map(
      (total) => total / partCount,
    );
    return {
      values,
      standardErrors: values.map(() => 0),
      exact: true,
      evaluations: enumerated,
      emptyShare: 0,
    };
  }
  checkOrder(game.playerCount, subsets.order, MOST_STRATA, (order) => strataCount(game.playerCount, order));

  const cohorts = formCohorts(large, subsets).map((cohort) => ({
    layers: range(cohort.seats + 1).map((size) => new Layer(game, cohort, size)),
    holders: cohort.countHolders(),
  }));
  const layers = cohorts.flatMap((cohort) => cohort.layers);
  const holders = cohorts.flatMap((cohort) => cohort.layers.map(() => cohort.holders));
  const least = leastSamplingCost(large);
  const warmUpCosts = layers.map((layer, at) =>
    sampling.warmUp && layer.sideSize > 1 ? sum(strataBySize(layer, holders[at])) : 0,
  );
  const spare = control.budget - enumerated - sum(warmUpCosts);
  if (spare < least) throw new BudgetTooSmall(enumerated + sum(warmUpCosts) + least);
  // A layer that is sure to be enumerated needs no warm-up.
  const surely = allocate(layers, sampling.sizes, spare);
  const warmed = range(layers.length).filter(
    (at) => warmUpCosts[at] > 0 && surely[at] < layers[at].population,
  );
  const budget = control.budget - enumerated - sum(warmed.map((at) => warmUpCosts[at]));

  const known = await enumerateGroups(game, small, question, checkpoint);
  const warmUps = warmed.map((at) => warmUp(game, layers[at], holders[at], random));
  let evaluations = enumerated + (await runPlans(game, chain(warmUps), checkpoint));
  const strata = new Strata(subsets);
  for (let target = Math.max(BATCH_SIZE, 2 * least); ; target *= GROWTH) {
    const isLast = 1.5 * target >= budget;
    const counts = allocate(layers, sampling.sizes, isLast ? budget : target);
    const draws = layers.map((layer, at) => layer.grow(game, counts[at], random));
    evaluations += await runPlans(game, chain(draws), checkpoint);
    if (!isLast && control.tolerance === 0 && !control.report) continue;

    const aggregate = new Aggregate(question, strata, partCount, known.slice(), paceOf(checkpoint));
    for (const cohort of cohorts) await aggregate.addCohort(cohort.layers, cohort.holders);
    const estimate = {
      values: aggregate.totals.map((total) => total / partCount),
      standardErrors: aggregate.variances.map((variance) => Math.sqrt(variance) / partCount),
      exact: aggregate.layers.length === 0,
      evaluations,
      emptyShare: aggregate.emptyStrata / Math.max(1, aggregate.sampledStrata),
      layers: aggregate.layers,
    };
    if (isLast || interactionError(estimate, subsets) < control.tolerance) return estimate;
    control.report?.(estimate);
  }
}

/** Sets apart the groups to enumerate: all if the budget allows, else those whose even share of it does. */
function divideGroups(
  groups: Group[],
  budget: number,
  sampling: Sampling,
): { small: Group[]; large: Group[] } {
  const costOf = ({ players }: Group): number => tableCost(players.length);
  if (sum(groups.map((group) => group.parts.length * costOf(group))) <= budget)
    return { small: groups, large: [] };
  // A warm-up has the first claim on what is spare.
  const spare = sampling.warmUp ? 0 : budget - leastSamplingCost(groups);
  const share = Math.max(tableCost(BORDER_SEATS), spare / sum(groups.map(({ parts }) => parts.length)));
  return {
    small: groups.filter((group) => costOf(group) <= share),
    large: groups.filter((group) => costOf(group) > share),
  };
}

function* chain(lists: Iterable<Plan>[]): Generator<Plan> {
  for (const plans of lists) yield* plans;
}
