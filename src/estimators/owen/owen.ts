import type { Game } from '../../games/game';
import { Moments } from '../../math/moments';
import type { Random } from '../../math/random';
import { mean, range, sum } from '../../math/vectors';
import { growthNeeded, meanOfDraws } from '../drawn-mean';
import { BudgetTooSmall, closeGap, type Control, type Estimate } from '../estimate';
import { type Plan, runPlans } from '../plans';

const DEFAULT_LEVELS = 2;
/** Standard errors from fewer sweeps than this are too rough to stop on. */
const FIRST_SWEEPS = 24;

/** The evaluations that one sweep of one part takes: at each level two coalitions, each with all its flips. */
export function owenCost(players: number, levels = DEFAULT_LEVELS): number {
  return players === 0 ? 0 : 2 * levels * (players + 1);
}

/**
 * Owen's integral: a Shapley value is the mean, over q from 0 to 1, of the player's marginal to a coalition
 * that holds each other player with probability q. A sweep draws one q in each of `levels` strata of [0, ½],
 * and the complement of its coalition stands for 1 − q.
 */
export async function owenShapley(game: Game, control: Control, levels = DEFAULT_LEVELS): Promise<Estimate> {
  const cost = (part: number): number => owenCost(game.activePlayers(part).length, levels);
  const plans = (part: number, totals: Float64Array): Plan[] =>
    range(levels).map((level) => pairPlan(game, part, level, levels, control.random, totals));
  const total = mean(game.full) - mean(game.empty);
  const { report } = control;
  const closing = { ...control, report: report && ((interim: Estimate) => report(closeGap(interim, total))) };
  const estimate = game.drawn
    ? await meanOfDraws(game, closing, { cost, plans })
    : await meanOfSweeps(game, closing, sum(range(game.partCount).map(cost)), plans);
  return closeGap(estimate, total);
}

function pairPlan(
  game: Game,
  part: number,
  level: number,
  levels: number,
  random: Random,
  totals: Float64Array,
): Plan {
  const players = game.activePlayers(part);
  const chance = (level + random.next()) / (2 * levels);
  const isIn = players.map(() => Number(random.next() < chance));
  const run = players.length + 1;
  const size = owenCost(players.length, 1);
  return {
    part,
    size,
    write(members) {
      for (let index = 0; index < size; index++) {
        const [side, flipped] = [Number(index >= run), (index % run) - 1];
        for (let seat = 0; seat < players.length; seat++)
          members[index * game.playerCount + players[seat]] = isIn[seat] ^ side ^ Number(seat === flipped);
      }
    },
    read(worths) {
      players.forEach((player, seat) => {
        const changes = worths[seat + 1] - worths[0] - (worths[run + seat + 1] - worths[run]);
        totals[player] += (isIn[seat] ? -changes : changes) / (2 * levels);
      });
    },
  };
}

/** Each sweep visits every part, so sweeps are independent estimates of the whole. */
async function meanOfSweeps(
  game: Game,
  { budget, tolerance, checkpoint, report }: Control,
  sweepCost: number,
  plans: (part: number, totals: Float64Array) => Plan[],
): Promise<Estimate> {
  const affordable = Math.floor(budget / Math.max(1, sweepCost));
  if (affordable < 2) throw new BudgetTooSmall(2 * sweepCost);
  const sweeps = new Moments(game.playerCount);
  function* plansOf(round: Float64Array[]): Generator<Plan> {
    for (const totals of round) for (const part of range(game.partCount)) yield* plans(part, totals);
  }
  for (let wanted = FIRST_SWEEPS; ;) {
    const count = Math.min(wanted, affordable) - sweeps.count;
    const round = range(count).map(() => new Float64Array(game.playerCount));
    await runPlans(game, plansOf(round), checkpoint);
    for (const totals of round) sweeps.add(totals.map((total) => total / game.partCount));
    const estimate = { ...sweeps.estimate(), exact: sweepCost === 0, evaluations: sweeps.count * sweepCost };
    // In a game of few parts, sweeps can agree by chance. Only a tolerance above zero trusts them.
    const growth = tolerance > 0 || estimate.exact ? growthNeeded(estimate, tolerance) : 1;
    if (growth === 0 || sweeps.count === affordable) return estimate;
    report?.(estimate);
    wanted = Math.ceil(sweeps.count * (1 + growth));
  }
}
