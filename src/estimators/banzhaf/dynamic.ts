import type { Game } from '../../games/game';
import { indexOfLargest, largestMagnitude, mean, range } from '../../math/vectors';
import { INTERVAL_WIDTH } from '../../protocol/wording/describe';
import type { Measure } from '../../protocol/results/measure';
import { FEWEST_DRAWS } from '../drawn-mean';
import { BudgetTooSmall, type Control, type Estimate } from '../estimate';
import { exactCost } from '../exact';
import {
  affordableParts,
  type Curve,
  curveCost,
  deletionCurves,
  meanCurve,
  overParts,
} from '../faithfulness/curves';
import { ascend, MOST_POOLS, type Point } from './ascent';
import { tabulate } from './enumerate';
import { type Objective, smoothAopc, smoothAopcBound } from './objectives';
import { COALITIONS_PER_SEAT } from './regression';
import { semivalues } from './semivalues';
import { evenWeighting } from './weighting';

export interface Dynamic extends Estimate {
  /** The probabilities behind the values: one half for all, unless tuned ones won. */
  kept: Float64Array;
  tuned: boolean;
  /** The true score of the values returned. */
  score: Measure;
  /** The true score of the plain Banzhaf values. It is never higher. */
  plainScore: Measure;
  /** The stand-in for the score of the values returned, and how far from the true one it can be. */
  smoothScore: number;
  smoothScoreBound: number;
}

/** The shares of the budget for the search, for each even candidate, and for each of two rounds of true scores. */
const SHARES = { search: 1 / 4, even: 1 / 16, scoring: 1 / 8 };
/** How many points of the search get a true score, where that takes evaluations. */
const MOST_CANDIDATES = 4;
/** Probabilities to try for all players alike. They often beat any that the smooth stand-in leads to. */
const EVEN_CANDIDATES = [0.25, 0.75];
/** A table of more worths than this takes too much memory. */
const MOST_TABULATED = 2 ** 25;

/** Dynamic Banzhaf with probabilities tuned for `objective`. They are kept only if their values truly score higher. */
export async function dynamicBanzhaf(game: Game, control: Control, objective: Objective): Promise<Dynamic> {
  const cost = game.drawn || exactCost(game) > MOST_TABULATED ? Infinity : exactCost(game);
  if (cost <= control.budget && cost < Infinity) {
    const table = await tabulate(game, control.checkpoint);
    return {
      ...(await tune(table, { ...control, budget: Infinity }, objective, Infinity)),
      evaluations: cost,
    };
  }
  const needed = leastTuningBudget(game);
  if (control.budget < needed) throw new BudgetTooSmall(Math.min(cost, needed));
  return tune(game, control, objective, MOST_CANDIDATES);
}

/** What tuning takes at the least, if the game is too large to enumerate. */
export function leastTuningBudget(game: Game): number {
  const seats = largestMagnitude(range(game.partCount).map((part) => game.activePlayers(part).length));
  const leastPool = Math.min(FEWEST_DRAWS, game.partCount) * COALITIONS_PER_SEAT.fewest * (seats + 1);
  return (MOST_POOLS * leastPool) / SHARES.search;
}

async function tune(
  game: Game,
  control: Control,
  objective: Objective,
  mostCandidates: number,
): Promise<Dynamic> {
  const { budget, report } = control;
  const ascent = await ascend(game, { ...control, budget: SHARES.search * budget }, objective);
  let spent = ascent.evaluations;

  /** For each attribution, its deletion curve in each part that the budget reaches. */
  const curvesOf = async (attributions: Float64Array[]): Promise<Curve[][]> => {
    const orders = attributions.map((values) => objective.order(values));
    const forScores = { ...control, budget: SHARES.scoring * budget };
    const parts = affordableParts(game, forScores, (part) => orders.length * curveCost(game, part));
    const { curves, evaluations } = await deletionCurves(game, orders, parts, control.checkpoint);
    spent += evaluations;
    return curves;
  };
  const scoresOf = (byPart: Curve[]): number[] => byPart.map((curve) => objective.score(curve));
  const candidates = chooseCandidates(ascent.path, objective, mostCandidates);
  for (const probability of EVEN_CANDIDATES) {
    const { kept } = evenWeighting(game.playerCount, probability);
    const { values, evaluations } = await semivalues(
      game,
      { ...control, budget: SHARES.even * budget, report: undefined },
      { kept },
    );
    candidates.push({ kept, values });
    spent += evaluations;
  }
  const best = indexOfLargest(
    (await curvesOf(candidates.map(({ values }) => values))).map(scoresOf).map(mean),
  );

  // Those coalitions chose the probabilities, so the values come from fresh ones.
  const finalists = [evenWeighting(game.playerCount), ...(best > 0 ? [candidates[best]] : [])];
  const each = ((1 - SHARES.scoring) * budget - spent) / finalists.length;
  const estimates: Estimate[] = [];
  for (const { kept } of finalists) {
    // Tuned values may yet lose, so only the plain ones stream.
    const stream =
      estimates.length > 0
        ? undefined
        : (interim: Estimate) => report?.({ ...interim, evaluations: spent + interim.evaluations });
    const estimate = await semivalues(game, { ...control, budget: each, report: stream }, { kept });
    estimates.push(estimate);
    spent += estimate.evaluations;
  }

  const curves = await curvesOf(estimates.map(({ values }) => values));
  const scores = curves.map(scoresOf);
  const winner = Number(scores.length > 1 && isHigher(game, scores[1], scores[0]));
  const { values } = estimates[winner];
  return {
    ...estimates[winner],
    evaluations: spent,
    kept: finalists[winner].kept,
    tuned: winner > 0,
    score: overParts(game, scores[winner]),
    plainScore: overParts(game, scores[0]),
    smoothScore: smoothAopc(values),
    smoothScoreBound: smoothAopcBound(values, objective.falling(meanCurve(curves[winner]))),
  };
}

/** The start, and points that order the players in a new way, spread evenly along the path. */
function chooseCandidates(path: Point[], objective: Objective, most: number): Point[] {
  const orders = path.map(({ values }) => objective.order(values).join());
  const distinct = path.filter((_, step) => orders.indexOf(orders[step]) === step);
  if (distinct.length <= most) return distinct;
  return range(most).map((index) => distinct[Math.round((index * (distinct.length - 1)) / (most - 1))]);
}

/** Where the scores are themselves estimates, the lead must exceed its own interval. */
function isHigher(game: Game, scores: number[], others: number[]): boolean {
  const lead = overParts(
    game,
    scores.map((score, place) => score - others[place]),
  );
  return lead.value > INTERVAL_WIDTH * lead.standardError + 1e-9 * largestMagnitude(others);
}
