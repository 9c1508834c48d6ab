import type { Game } from '../../games/game';
import { Moments, standardError } from '../../math/moments';
import type { Random } from '../../math/random';
import { addScaled, mean, range, sum } from '../../math/vectors';
import { BudgetTooSmall, closeGap, type Control, type Estimate, relativeError } from '../estimate';
import { enumerate, enumerationCost, exactCost, exactShapley } from '../exact';
import { type Plan, runPlans } from '../plans';
import { type Design, drawPlan, permutationCost, permutationDesign } from './design';
import { isWorthRegressing, PAIRS_PER_SEAT, regressionDesign } from './regression-design';

/** A part that is being sampled. */
interface Stratum {
  part: number;
  players: number[];
  design: Design;
  draws: Moments;
}

/** Standard errors from fewer draws than this, over all parts, are too rough to stop on. */
const FIRST_DRAWS = 60;

/** The best black-box estimator: each part gets draws of its own, from a regression where that pays. */
export function sampledShapley(game: Game, control: Control): Promise<Estimate> {
  if (exactCost(game) <= control.budget) return exactShapley(game, control);
  // Longer designs are more accurate for their cost, but a loose tolerance is met before they finish.
  return sampleParts(game, control, PAIRS_PER_SEAT.most / (control.tolerance < 0.005 ? 1 : 2));
}

/** Permutation sampling: each part gets its own orders, each paired with its reverse. */
export function permutationShapley(game: Game, control: Control): Promise<Estimate> {
  return sampleParts(game, control, 0);
}

/** The evaluations that two draws for every part take. With fewer, the standard errors are rougher. */
export function samplingCost(game: Game): number {
  return 2 * sum(range(game.partCount).map((part) => permutationCost(game.activePlayers(part).length)));
}

async function sampleParts(game: Game, control: Control, mostPairsPerSeat: number): Promise<Estimate> {
  const { budget, random, checkpoint } = control;
  const leastCost = samplingCost(game);
  // Half of that cost gives each part one draw. Measuring a variance takes some second draws as well.
  if (budget < 0.6 * leastCost) return sampleSomeParts(game, control);

  const firstDraws = Math.max(2, Math.ceil(FIRST_DRAWS / game.partCount));
  const seatCount = sum(range(game.partCount).map((part) => game.activePlayers(part).length));
  const pairsPerSeat = Math.min(mostPairsPerSeat, Math.floor(budget / (2 * firstDraws * seatCount)));
  const { strata, smallParts } = divideParts(game, pairsPerSeat, firstDraws);

  const known = new Float64Array(game.playerCount);
  let spent = await runPlans(game, enumerate(game, smallParts, known), checkpoint);
  let round = firstRound(random.shuffle(strata), firstDraws, budget - spent);
  for (;;) {
    spent += await runPlans(
      game,
      round.map((stratum) => draw(game, stratum, random)),
      checkpoint,
    );
    if (strata.length > 0 && strata[0].draws.count < 2) throw new BudgetTooSmall(leastCost);
    const estimate = summarise(game, strata, known, spent);
    // The error falls with the root of the cost, which says about how much more is needed.
    const shortfall = (relativeError(estimate) / control.tolerance) ** 2 - 1;
    const wanted = spent * Math.min(0.5, Math.max(0.1, shortfall));
    round = shortfall > 0 ? nextRound(strata, wanted, budget - spent) : [];
    if (round.length === 0) return estimate;
    control.report?.(estimate);
  }
}

/** Gives each part a design, unless enumerating it costs no more than its first draws would. */
function divideParts(
  game: Game,
  pairsPerSeat: number,
  firstDraws: number,
): { strata: Stratum[]; smallParts: number[] } {
  const designs = new Map<number, Design>();
  const strata: Stratum[] = [];
  const smallParts: number[] = [];
  for (const part of range(game.partCount)) {
    const players = game.activePlayers(part);
    const seats = players.length;
    const pairs = isWorthRegressing(seats, pairsPerSeat) ? pairsPerSeat * seats : 0;
    if (enumerationCost(seats) <= (pairs ? firstDraws * 2 * pairs : permutationCost(seats))) {
      smallParts.push(part);
      continue;
    }
    const design = designs.get(seats) ?? (pairs ? regressionDesign(seats, pairs) : permutationDesign(seats));
    designs.set(seats, design);
    strata.push({ part, players, design, draws: new Moments(game.playerCount) });
  }
  return { strata, smallParts };
}

function draw(game: Game, { part, players, design, draws }: Stratum, random: Random): Plan {
  return drawPlan(game, part, players, design, random, (seated, values) => {
    const byPlayer = new Array<number>(game.playerCount).fill(0);
    for (let seat = 0; seat < seated.length; seat++) byPlayer[seated[seat]] = values[seat];
    draws.add(byPlayer);
  });
}

/** The strata in turn, `times` over or until the budget ends. */
function firstRound(strata: Stratum[], times: number, budget: number): Stratum[] {
  const round = range(times).flatMap(() => strata);
  const end = round.findIndex(({ design }) => (budget -= design.size) < 0);
  return end < 0 ? round : round.slice(0, end);
}

function varianceOf({ players, draws }: Stratum): number {
  return players.reduce((total, player) => total + draws.varianceOf(player), 0);
}

/** Neyman's allocation: a part's share of the draws follows its standard deviation. */
function nextRound(strata: Stratum[], wanted: number, budget: number): Stratum[] {
  const measured = strata.filter(({ draws }) => draws.count > 1);
  const typical = mean(measured.map(varianceOf));
  const needs = strata.flatMap((stratum) => {
    const { draws, design } = stratum;
    // A part that has looked calm in a few draws may not be, so its variance is pulled towards the others'.
    const own = draws.count > 1 ? varianceOf(stratum) * (draws.count - 1) : 0;
    const variance = (own + typical / 2) / (draws.count - 1 + 1 / 2);
    return range(4 * draws.count).map((extra) => {
      const count = draws.count + extra;
      return { stratum, gain: variance / (count * (count + 1) * design.size) };
    });
  });
  const round: Stratum[] = [];
  let cost = 0;
  for (const { stratum } of needs.sort((a, b) => b.gain - a.gain)) {
    if (cost >= wanted || cost + stratum.design.size > budget) break;
    cost += stratum.design.size;
    round.push(stratum);
  }
  return round;
}

function summarise(game: Game, strata: Stratum[], known: Float64Array, evaluations: number): Estimate {
  const totals = known.slice();
  const variances = new Float64Array(game.playerCount);
  // A part with a single draw has no variance of its own. The others, a random share, stand in for it.
  const measured = strata.filter(({ draws }) => draws.count > 1);
  const standIn = (strata.length - measured.length) / measured.length;
  for (const { draws } of strata) addScaled(totals, draws.means, 1);
  const doubts = new Float64Array(game.playerCount);
  for (const { players, draws } of measured) {
    for (const player of players) {
      const share = draws.varianceOf(player) * (1 / draws.count + standIn);
      variances[player] += share;
      // Satterthwaite's sum, in the form that stays unbiased when the shares are estimates themselves.
      doubts[player] += share ** 2 / (draws.count + 1);
    }
  }
  return {
    values: totals.map((total) => total / game.partCount),
    standardErrors: variances.map(
      (variance, player) =>
        standardError(variance, Math.max(1, variance ** 2 / doubts[player] - 2)) / game.partCount,
    ),
    exact: strata.length === 0,
    evaluations,
  };
}

/** For a budget that cannot give every part a draw: one draw each for a random share of the parts. */
async function sampleSomeParts(game: Game, control: Control): Promise<Estimate> {
  const draws = new Moments(game.playerCount);
  const plans: Plan[] = [];
  let cost = 0;
  for (const part of control.random.shuffle(range(game.partCount))) {
    const players = game.activePlayers(part);
    if ((cost += permutationCost(players.length)) > control.budget) break;
    plans.push(
      draw(game, { part, players, design: permutationDesign(players.length), draws }, control.random),
    );
  }
  if (plans.length < 2) throw new BudgetTooSmall(2 * permutationCost(game.playerCount));
  const evaluations = await runPlans(game, plans, control.checkpoint);

  const partsUsed = plans.length < game.partCount ? plans.length : undefined;
  // The parts left out move the total.
  return closeGap(
    { ...draws.estimate(), exact: false, evaluations, partsUsed },
    mean(game.full) - mean(game.empty),
  );
}
