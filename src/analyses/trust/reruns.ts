import { averagedJaccard, topJaccard } from '../../estimators/ranks/agreement';
import { sensitivity } from '../../estimators/ranks/sensitivity';
import { Moments } from '../../math/moments';
import { Random } from '../../math/random';
import { mean, norm, range } from '../../math/vectors';
import { byMagnitude } from '../../protocol/wording/describe';
import { InputError } from '../../protocol/errors';
import { isLearnedMethod } from '../../protocol/options/learned';
import type { RowExplanation } from '../../protocol/results/results';
import type { ConvergencePoint, Reruns, TrustChecks } from '../../protocol/results/trust';
import { against, rerun, reseeded, type Trial, withOptions } from './trial';

const SEEDS = 5;
/** Outside the marginal game, each background takes a new fit. */
const BACKGROUNDS = { marginal: 8, fitted: 3 };
const MOST_JACCARD_RANKS = 8;
/** The budgets to try, as shares of what the explanation took or, if it is exact, of `EXACT_LADDER_TOP`. */
const LADDER = [1 / 64, 1 / 16, 1 / 4, 1];
const EXACT_LADDER_TOP = 32_000;

/** Sampling noise alone: the background and the fit stay as they are. */
export async function acrossSeeds(trial: Trial): Promise<Reruns> {
  const { inquiry, explanation } = trial;
  const runs: number[][] = [];
  if (!explanation.exact)
    for (const seed of range(SEEDS)) runs.push((await rerun(trial, reseeded(inquiry, seed + 1))).values);
  const all = [explanation.values, ...(runs.length > 0 ? runs : [explanation.values])];
  return { runs, noise: [...variancesOf(all).map(Math.sqrt)], ...rankSpread(trial, all) };
}

/** The spread over backgrounds, less the part that sampling explains. */
export async function acrossBackgrounds(trial: Trial): Promise<TrustChecks['backgrounds']> {
  refuseToRetrain(trial);
  const { inquiry, explanation } = trial;
  const { setup, background, backgroundOrigin, seed } = inquiry.question;
  const { rowCount } = (setup.background ?? setup.data).table;
  // A random half varies about the whole as much as the whole does about its population.
  const size = backgroundOrigin.sampled ? background.count : halfOf(background.count);
  const runs: RowExplanation[] = [];
  for (const index of range(inquiry.game === 'marginal' ? BACKGROUNDS.marginal : BACKGROUNDS.fitted)) {
    const other = await against(trial, new Random(seed, index + 1).sample(rowCount, size));
    runs.push(await rerun(trial, reseeded(other, SEEDS + index + 1)));
  }
  const all = [explanation, ...runs];
  const peers = backgroundOrigin.sampled ? all : runs;
  const noise = variancesOf(peers.map(({ values }) => values)).map((variance, feature) => {
    // DLIME draws nothing. Its errors are those of the background itself.
    const sampling =
      inquiry.options.method === 'dlime'
        ? 0
        : mean(peers.map(({ standardErrors }) => standardErrors[feature] ** 2));
    return Math.sqrt(Math.max(0, variance - sampling));
  });
  return {
    kind: backgroundOrigin.sampled ? 'samples' : 'halves',
    runs: runs.map(({ values }) => values),
    noise: [...noise],
    ...rankSpread(
      trial,
      all.map(({ values }) => values),
    ),
  };
}

export function halfOf(count: number): number {
  if (count < 2) throw new InputError('The background is a single row, which cannot be divided.');
  return Math.floor(count / 2);
}

/** Fresh runs on smaller budgets. Exact Shapley values are compared with those of the black-box estimator. */
export async function acrossBudgets(trial: Trial): Promise<ConvergencePoint[]> {
  refuseToRetrain(trial);
  const { inquiry, explanation, cost } = trial;
  const { method = 'auto', budget = Infinity } = inquiry.options;
  const { count } = inquiry.question.background;
  const most = (explanation.exact ? Math.min(EXACT_LADDER_TOP, budget) : cost) - count;
  const length = norm(explanation.values) || 1;
  const points: ConvergencePoint[] = [];
  let refusal: unknown;
  for (const share of LADDER) {
    const options = {
      method: ['auto', 'tree', 'linear', 'exact'].includes(method) ? 'sampled' : method,
      budget: count + Math.floor(share * most),
      tolerance: 0,
    } as const;
    try {
      const run = await rerun(trial, withOptions(reseeded(inquiry, -1), options));
      const distance = norm(run.values.map((value, feature) => value - explanation.values[feature])) / length;
      if (run.modelRows !== points.at(-1)?.modelRows)
        points.push({ modelRows: run.modelRows, reportedError: norm(run.standardErrors) / length, distance });
    } catch (error) {
      // The smallest budgets may be too small for the method.
      if (!(error instanceof InputError)) throw error;
      refusal = error;
    }
  }
  if (points.length === 0) throw refusal;
  return points;
}

function variancesOf(runs: number[][]): Float64Array {
  const moments = new Moments(runs[0].length);
  for (const run of runs) moments.add(Float64Array.from(run));
  return moments.variances();
}

function rankSpread({ top, explanation }: Trial, runs: number[][]): Omit<Reruns, 'runs' | 'noise'> {
  const orders = runs.map(byMagnitude);
  const count = runs[0].length;
  return {
    ranks: range(count).map((feature) => {
      const taken = orders.map((order) => order.indexOf(feature) + 1);
      return [Math.min(...taken), Math.max(...taken)];
    }),
    jaccard: range(Math.min(count, Math.max(top, MOST_JACCARD_RANKS))).map(
      (rank) => topJaccard(runs, rank + 1) ?? null,
    ),
    averagedJaccard: averagedJaccard(runs, top) ?? null,
    sensitivity: sensitivity(
      runs.map((run) => Float64Array.from(run)),
      { top, reference: explanation.exact ? explanation.values : undefined },
    ),
  };
}

function refuseToRetrain({ inquiry }: Trial): void {
  if (isLearnedMethod(inquiry.options.method))
    throw new InputError('Each rerun would train the explainer anew.');
}
