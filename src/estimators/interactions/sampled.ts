import type { Game } from '../../games/game';
import { Moments } from '../../math/moments';
import { range } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import { allowance, FEWEST_DRAWS } from '../drawn-mean';
import { BudgetTooSmall } from '../estimate';
import { leastCost } from './allocation';
import { strataCount } from './cohort';
import {
  type InteractionControl,
  interactionError,
  type Interactions,
  type Question,
  type Sampling,
  type SizeDistribution,
} from './estimate';
import { exactInteractionCost, exactInteractions, tableCost } from './exact';
import { type Group, groupParts } from './groups';
import { leastSamplingCost, svarmIq } from './svarm-iq';

/** More batches measure their spread better, but leave each a thinner sample. */
const BATCHES = { trusted: 16, most: 32 };

/** The paper's choice, except for the indices that weigh coalitions of middling size most. */
export function defaultSizes({ subsets, indices }: Question): SizeDistribution {
  return subsets.order === 2 && !['banzhaf', 'fsi'].includes(indices[0]) ? 'pairs' : 'uniform';
}

/** Interactions of any game: by enumeration if the budget allows, and by SVARM-IQ if not. */
export async function sampledInteractions(
  game: Game,
  question: Question,
  control: InteractionControl,
  { sizes = defaultSizes(question), warmUp = false }: Partial<Sampling> = {},
): Promise<Interactions> {
  if (!game.drawn && exactInteractionCost(game) <= control.budget)
    return exactInteractions(game, question, control);
  const groups = groupParts(game, range(game.partCount));
  const least = leastSamplingCost(groups);
  const seats = mostSeats(groups);
  const warmUpCost = warmUp ? seats * strataCount(seats, question.subsets.order) : 0;
  const dearest = Math.min(tableCost(seats), leastCost(seats, 1) + warmUpCost);
  // Borders for every part are worth their cost only if they leave something to sample with.
  if (!game.drawn && (warmUp || control.budget >= 1.25 * least || least <= FEWEST_DRAWS * dearest))
    return svarmIq(game, groups, question, { sizes, warmUp }, control);
  if (control.budget < FEWEST_DRAWS * dearest) throw new BudgetTooSmall(FEWEST_DRAWS * dearest);

  const isEnumerated = tableCost(seats) <= Math.max(allowance(game, control.budget), 2 * dearest);
  const costOfPart = isEnumerated ? tableCost(seats) : 2 * dearest;
  return meanOfBatches(game, question, { sizes, warmUp }, control, costOfPart);
}

/** From every coalition. A drawn game gets that for as many draws as the budget allows. */
export async function enumeratedInteractions(
  game: Game,
  question: Question,
  control: InteractionControl,
): Promise<Interactions> {
  if (!game.drawn) return exactInteractions(game, question, control);
  const cost = tableCost(mostSeats(groupParts(game, range(game.partCount))));
  if (control.budget < FEWEST_DRAWS * cost) throw new BudgetTooSmall(FEWEST_DRAWS * cost);
  return meanOfBatches(game, question, { sizes: 'uniform', warmUp: false }, control, cost);
}

function mostSeats(groups: Group[]): number {
  return groups.reduce((most, { players }) => Math.max(most, players.length), 0);
}

/**
 * For parts that are a sample themselves: draws, or the few background rows that a small budget reaches.
 * They are dealt into batches, each estimated alone, so the batches' spread shows both kinds of noise.
 */
async function meanOfBatches(
  game: Game,
  question: Question,
  sampling: Sampling,
  control: InteractionControl,
  costOfPart: number,
): Promise<Interactions> {
  if (game.partCount < FEWEST_DRAWS)
    throw new InputError(`Standard errors of interactions take ${FEWEST_DRAWS} draws or more. Ask for more.`);
  const order = game.drawn ? range(game.partCount) : control.random.shuffle(range(game.partCount));
  const affordable = Math.floor(control.budget / Math.max(1, costOfPart));
  const reached = Math.min(game.partCount, Math.max(FEWEST_DRAWS, affordable));
  const batchCount = Math.min(BATCHES.most, reached);
  const moments = new Moments(question.indices.length * question.subsets.count);
  let evaluations = 0;
  let emptyShares = 0;
  for (let used = 0; ;) {
    const end = Math.floor(((moments.count + 1) * reached) / batchCount);
    const budget = Math.floor((control.budget * (end - used)) / reached);
    const groups = groupParts(game, order.slice(used, end));
    const batch = await svarmIq(game, groups, question, sampling, {
      ...control,
      budget,
      tolerance: 0,
      report: undefined,
    });
    moments.add(batch.values);
    evaluations += batch.evaluations;
    emptyShares += batch.emptyShare;
    used = end;
    const { count } = moments;
    if (count < FEWEST_DRAWS) continue;

    const estimate = {
      ...moments.estimate(),
      exact: false,
      evaluations,
      partsUsed: used < game.partCount ? used : undefined,
      emptyShare: emptyShares / count,
      isRough: count < BATCHES.trusted,
    };
    const isPrecise =
      count >= BATCHES.trusted && interactionError(estimate, question.subsets) < control.tolerance;
    if (count === batchCount || isPrecise) return estimate;
    control.report?.(estimate);
  }
}
