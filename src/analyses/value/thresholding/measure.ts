import { type BanditEstimate, type Ending, thresholdValues } from '../../../estimators/thresholding/bandit';
import { failureBound, hardness } from '../../../estimators/thresholding/bounds';
import { Random } from '../../../math/random';
import { sum } from '../../../math/vectors';
import { numberFormat } from '../../../protocol/wording/describe';
import { InputError } from '../../../protocol/errors';
import { DEFAULTS } from '../../../protocol/options/options';
import { RANK_DEFAULTS } from '../../../protocol/options/rank';
import type { RowVerdict } from '../../../protocol/results/row-values';
import { countOf, percent } from '../../../protocol/words';
import type { Assignment, Valuer } from '../rows/method';
import { inPercent } from '../rows/refitting';
import { rewardWidth } from './width';

/** The paper's sizes, for a few hundred rows. */
const BLOCK_ROWS = 50;
const LEAST_ROWS = 100;
/** The default limits on refits. Each block also pays for fitting the set that it joins. */
const BUDGETS = { incremental: 100_000, other: 10_000 };
/** In a small table, a row with this many samples gains little from more. */
const MOST_SAMPLES = 400;
const LEAST_ROUNDS = 5;
/** A result with more undecided rows than this has not converged. */
const MOST_UNDECIDED = 0.25;

const ENDINGS: Record<Ending, string> = {
  rounds: '',
  decided: ' It stopped when no row was undecided.',
  time: ' It stopped at the time limit, so another run may differ.',
  steady: ' It stopped when the values ceased to move.',
};

export const valueByThresholding: Valuer = async (assignment) => {
  const { study, valuation, standIn, job } = assignment;
  const {
    seed = DEFAULTS.seed,
    alpha = RANK_DEFAULTS.alpha,
    warmFits,
    banditRounds,
    banditSeconds = Infinity,
  } = study.options;
  const deadline = performance.now() + 1000 * banditSeconds;
  const count = valuation.training.numbers.length;
  const { blockSize, leastSize } = sizesFor(assignment);
  const cold = standIn.learner(valuation.validation);
  const warm = warmFits ? await cold.warmed?.() : undefined;
  const game = standIn.game({ learner: warm ?? cold });
  const budget = Math.min(BUDGETS[cold.isIncremental ? 'incremental' : 'other'], MOST_SAMPLES * count);
  const half = Math.max(LEAST_ROUNDS, Math.floor((budget - count) / (blockSize + 1) / 2));
  const estimate = await thresholdValues(game, {
    threshold: study.options.harmThreshold,
    margin: study.options.harmMargin,
    leastChange: study.options.leastChange,
    ...{ blockSize, leastSize, alpha },
    rounds: banditRounds ?? half,
    checks: banditRounds === undefined ? half : 0,
    isOutOfTime: () => performance.now() > deadline,
    random: new Random(seed),
    checkpoint: job.checkpoint,
    progress: inPercent(job),
  });

  const { arms, threshold, margin, rounds, ending } = estimate;
  const verdicts = arms.verdicts(estimate, alpha);
  const tally = (wanted: RowVerdict): number => verdicts.filter((verdict) => verdict === wanted).length;
  const [harmful, fine, undecided] = [tally('harmful'), tally('fine'), tally('undecided')];
  const flagged = valuation.training.numbers.filter((_, at) => arms.means[at] <= threshold);
  const format = numberFormat(Math.max(Math.abs(threshold), margin));
  const converged = undecided <= MOST_UNDECIDED * count;
  const { fact, bound } = describeBound(assignment, estimate);
  const isShapley = blockSize === 1 && leastSize === 0 && !warm;
  return {
    title: 'Thresholding Data Shapley',
    unit: standIn.unit,
    values: arms.means,
    standardErrors: arms.standardErrors(),
    verdicts,
    samples: arms.counts,
    exact: false,
    converged,
    refits: game.refits,
    findings: [
      `${countOf(harmful, 'row is', 'rows are')} harmful, ${fine.toLocaleString('en-US')} fine and ${undecided.toLocaleString('en-US')} undecided. Counting undecided ones, ${countOf(flagged.length, 'row lies', 'rows lie')} at or below the threshold of ${format(threshold)}.`,
    ],
    facts: {
      Method: `Thresholding Data Shapley: a first pass and ${countOf(rounds, 'round')}, ${countOf(game.refits, 'refit')}, seed ${seed}.${ENDINGS[ending]} Blocks of ${countOf(blockSize, 'row')} join sets of ${leastSize} or more${warm ? ', each fitted from the fit to all rows' : ''}.${isShapley ? '' : ' The values are mean gains, and not exact Shapley values.'}`,
      Verdicts: `Harmful is clearly below ${threshold === -margin ? 'zero' : format(threshold + margin)}, and fine clearly above ${format(threshold - margin)}, each with about a ${percent(alpha)} chance of error for a row at that edge. ± is only a guide, because the samples were chosen by their results.`,
      Bound: fact,
    },
    plots: [],
    warnings: [
      ...(warmFits && !warm
        ? [`Warm fits need the learner logistic or boosting, so ${standIn.title} was fitted as usual.`]
        : []),
      ...(converged
        ? []
        : [
            `${percent(undecided / count)} of the rows are undecided, and the order of rows with few samples is unreliable. Give more --bandit-rounds or a wider --margin, or use the exact method knn.`,
          ]),
    ],
    details: {
      threshold,
      margin,
      blockRows: blockSize,
      leastRows: leastSize,
      rounds,
      ending,
      flagged,
      bound,
    },
  };
};

function sizesFor({ study: { options }, valuation: { training } }: Assignment): {
  blockSize: number;
  leastSize: number;
} {
  const count = training.numbers.length;
  // Each block pays for a set of about half the rows, so blocks grow with the table.
  const usual = Math.min(Math.max(BLOCK_ROWS, count / 10), count / 3, count - (options.leastRows ?? 0));
  const blockSize = options.blockRows ?? Math.max(1, Math.floor(usual));
  // Sets of nearly all other rows would always hold the decided rows, and tilt the gains of the rest.
  const leastSize =
    options.leastRows ?? Math.max(0, Math.min(LEAST_ROWS, Math.floor(count / 5), count - blockSize));
  if (blockSize + leastSize > count)
    throw new InputError(
      `Blocks of ${countOf(blockSize, 'row')} and sets of ${leastSize} need more than the ${count} that are valued in ${training.table.name}. Give a smaller --block-rows or --least-rows.`,
    );
  return { blockSize, leastSize };
}

function describeBound(
  assignment: Assignment,
  { arms, threshold, margin }: BanditEstimate,
): { fact: string; bound: object } {
  const { width, assumption } = rewardWidth(assignment);
  const { samples, failure } = failureBound(arms.means.length, width, margin);
  const difficulty = hardness(arms.means, threshold, margin);
  const short = (value: number): string => numberFormat(value, 2)(value);
  return {
    bound: { width, samples, failure, hardness: difficulty },
    fact: `Gains span at most ${short(width)}${assumption}. For a chance of failure below ${failure.toExponential(1)}, the theorem asks for ${samples.toExponential(1)} samples; this run took ${sum(arms.counts).toLocaleString('en-US')}. The verdicts are estimates. The estimated hardness is ${difficulty.toExponential(1)}.`,
  };
}
