import type { Game } from '../../games/game';
import { averageParts, NOTHING, plansFor } from '../average-parts';
import { allowance, type Recipe } from '../drawn-mean';
import type { Control, Estimate } from '../estimate';
import { enumerationCost, everyCoalition, exactCost, exactMean } from '../exact';
import { flipPlan, regressionPlan } from './draws';
import { creditor } from './enumerate';
import { COALITIONS_PER_SEAT } from './regression';
import { checkWeighting, isSymmetric, type Weighting } from './weighting';

/** Beyond this, solving a regression costs more time than it saves. */
const MOST_SEATS = 48;
/** A regression should see each player in and out this often. */
const FEWEST_SIGHTINGS = 4;
/** Standard errors need about this many draws over all parts. */
const FEWEST_REPEATS = 8;

/**
 * Banzhaf, weighted Banzhaf, Dynamic Banzhaf with given probabilities, or Beta Shapley values: exact if the
 * budget allows, and otherwise sampled part by part. Except at Beta(1, 1) they do not add up to the game's total.
 */
export async function semivalues(game: Game, control: Control, weighting: Weighting): Promise<Estimate> {
  checkWeighting(weighting, game.playerCount);
  const { budget, random } = control;
  const enumerated: Recipe = {
    cost: (part) => enumerationCost(game.activePlayers(part).length),
    plans(part, totals) {
      const players = game.activePlayers(part);
      return everyCoalition(game, part, players, creditor(weighting, players, totals));
    },
  };
  if (!game.drawn && exactCost(game) <= budget) {
    return exactMean(game, (parts, totals) => plansFor(enumerated, parts, totals), control.checkpoint);
  }

  const perPart = game.drawn ? allowance(game, budget) : budget / game.partCount;
  const perDraw = game.drawn ? perPart : Math.min(perPart / 2, budget / FEWEST_REPEATS);
  const choose = (part: number): Recipe => {
    const players = game.activePlayers(part);
    const sides = isSymmetric(weighting, players) ? 2 : 1;
    const flipCost = sides * (players.length + 1);
    if (enumerationCost(players.length) <= Math.max(perPart, flipCost)) return enumerated;
    const source = { game, part, players, random };
    const count = Math.min(COALITIONS_PER_SEAT.most * (players.length + 1), Math.floor(perDraw / sides));
    return 'kept' in weighting && canRegress(players, weighting.kept, count)
      ? {
          cost: () => sides * count,
          plans: (_, totals) => [regressionPlan(source, weighting.kept, count, totals)],
        }
      : { cost: () => flipCost, plans: (_, totals) => [flipPlan(source, weighting, totals)] };
  };
  const chosen: Recipe[] = [];
  const only = (isEnumerated: boolean): Recipe => {
    const recipeFor = (part: number): Recipe =>
      ((chosen[part] ??= choose(part)) === enumerated) === isEnumerated ? chosen[part] : NOTHING;
    return {
      cost: (part) => recipeFor(part).cost(part),
      plans: (part, totals) => recipeFor(part).plans(part, totals),
    };
  };
  return averageParts(game, control, { fixed: only(true), sampled: only(false) });
}

function canRegress(players: number[], kept: ArrayLike<number>, count: number): boolean {
  return (
    players.length <= MOST_SEATS &&
    count >= COALITIONS_PER_SEAT.fewest * (players.length + 1) &&
    players.every((player) => count * Math.min(kept[player], 1 - kept[player]) >= FEWEST_SIGHTINGS)
  );
}
