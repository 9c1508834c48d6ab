import type { Game } from '../../games/game';
import { range, sum } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import type { Certificate } from '../../protocol/results/ranks';
import { countOf } from '../../protocol/words';
import { FEWEST_DRAWS } from '../drawn-mean';
import { BudgetTooSmall, type Control, type Estimate } from '../estimate';
import { exactCost, exactShapley } from '../exact';
import { certify, certifyEstimate, type Claim, criticalValue, scoresOf } from './certify';
import { Contributions, type Sampled } from './contributions';
import { type Planner, planSamples, rerunError } from './planners';

export interface RankOptions extends Claim {
  /** Default: `scaled`. */
  planner?: Planner;
  /** The samples that every player starts with, if the budget allows. Default: 100. */
  firstSamples?: number;
  /** The most samples behind one value. Default: 10,000, or a tenth of the budget's worth if that is more. */
  mostSamples?: number;
}

/** The values need not add up to the game's total, and rescaling them would void the tests. */
export interface Ranked extends Estimate, Certificate {
  /** The samples behind each player's value. Discarded ones count only in `evaluations`. */
  samples: number[];
  /** What left a pair unresolved: equal exact values, the cap on samples, or the budget. */
  limit?: 'tie' | 'cap' | 'budget';
}

export interface RankControl extends Omit<Control, 'tolerance' | 'report'> {
  report?: (ranked: Ranked) => void;
}

const FIRST_SAMPLES = 100;
const MOST_SAMPLES = 10_000;
/** The tests take a mean for normal, which fewer samples than this do not bear out. */
const FEWEST_SAMPLES = 20;

/** RankSHAP: samples each Shapley value on its own, and afresh for the first pair that is too close to call. */
export async function rankShapley(game: Game, control: RankControl, options: RankOptions): Promise<Ranked> {
  check(game, options);
  if (!game.drawn && exactCost(game) <= control.budget) return rankExactly(game, control, options);

  const contributions = new Contributions(game, control);
  const affordable = Math.floor(control.budget / contributions.cost);
  const { planner = 'scaled', mostSamples = Math.max(MOST_SAMPLES, Math.floor(affordable / 10)) } = options;
  const sampled: Sampled[] = [];
  for (const [player, count] of firstCounts(game, contributions, affordable, options).entries())
    sampled.push(await contributions.sample(player, Math.min(count, mostSamples)));
  let drawn = sum(sampled.map(({ count }) => count));

  for (;;) {
    const values = Float64Array.from(sampled, ({ value }) => value);
    const standardErrors = guardedErrors(
      sampled,
      (player) => contributions.partCount(player) / game.partCount,
    );
    const ranked: Ranked = {
      ...certify(values, options, (a, b) => rerunError(standardErrors[a], standardErrors[b])),
      values,
      standardErrors,
      exact: false,
      evaluations: drawn * contributions.cost,
      samples: sampled.map(({ count }) => count),
    };
    const pair = ranked.unresolved;
    if (!pair) return ranked;

    const scores = scoresOf(values, options.signed);
    const held = pair.map((player) => sampled[player].count);
    const variances = pair.map((player, side) => standardErrors[player] ** 2 * held[side]);
    const planned = planSamples(
      planner,
      scores[pair[0]] - scores[pair[1]],
      variances,
      criticalValue(options.alpha),
    );
    // Every retry is another chance to be wrong, so there is none without more samples than before.
    const wanted = planned.map(
      (count, side) => held[side] && Math.max(held[side], Math.min(count, mostSamples)),
    );
    if (sum(wanted) === sum(held)) return { ...ranked, limit: sum(held) === 0 ? 'tie' : 'cap' };
    const share = Math.min(1, (affordable - drawn - sum(held)) / (sum(wanted) - sum(held)));
    const counts = wanted.map((count, side) => held[side] + Math.floor(share * (count - held[side])));
    if (sum(counts) <= sum(held)) return { ...ranked, limit: 'budget' };

    control.report?.(ranked);
    // The old samples chose this pair and its counts, so keeping them would bias the next test.
    for (const [side, player] of pair.entries())
      sampled[player] = await contributions.sample(player, counts[side]);
    drawn += sum(counts);
  }
}

async function rankExactly(game: Game, control: RankControl, claim: Claim): Promise<Ranked> {
  const estimate = await exactShapley(game, control);
  const certificate = certifyEstimate(estimate.values, estimate.standardErrors, true, claim);
  const samples = new Array<number>(game.playerCount).fill(0);
  return { ...estimate, ...certificate, samples, limit: certificate.unresolved && 'tie' };
}

/** Two samples in each part take the spread between parts out of the error. That is worth a third of the budget. */
function firstCounts(
  game: Game,
  contributions: Contributions,
  affordable: number,
  options: RankOptions,
): number[] {
  const { firstSamples = FIRST_SAMPLES } = options;
  const partCounts = range(game.playerCount).map((player) => contributions.partCount(player));
  const stratified = partCounts.map((parts) => parts && Math.max(firstSamples, 2 * parts));
  if (!game.drawn && sum(stratified) <= affordable / 3) return stratified;

  const activeCount = partCounts.filter(Boolean).length;
  const count = Math.min(firstSamples, Math.floor(affordable / activeCount));
  if (count < FEWEST_SAMPLES) throw new BudgetTooSmall(FEWEST_SAMPLES * activeCount * contributions.cost);
  return partCounts.map((parts) => parts && count);
}

/**
 * A player that matters only in rare coalitions can show no spread at all. Such a player gets the error that
 * one sample as large as any seen would have brought.
 */
function guardedErrors(sampled: Sampled[], shareOfParts: (player: number) => number): Float64Array {
  const largest = sampled.reduce((most, { largest }) => Math.max(most, largest), 0);
  return Float64Array.from(sampled, ({ count, standardError }, player) => {
    const unseen = count && (shareOfParts(player) * largest) / count;
    return standardError > 1e-4 * unseen ? standardError : unseen;
  });
}

function check(game: Game, options: RankOptions): void {
  criticalValue(options.alpha);
  for (const count of [options.firstSamples, options.mostSamples]) {
    if (count === undefined || (Number.isInteger(count) && count >= FEWEST_SAMPLES)) continue;
    throw new InputError(
      `A rank cannot be tested on ${countOf(count, 'sample')}. Choose a whole number, ${FEWEST_SAMPLES} or more.`,
    );
  }
  if (game.drawn && game.partCount < FEWEST_DRAWS) {
    throw new InputError(
      `A rank cannot be tested on ${countOf(game.partCount, 'draw')}. Ask for ${FEWEST_DRAWS} or more.`,
    );
  }
}
