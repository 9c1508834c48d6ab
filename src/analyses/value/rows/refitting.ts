import { relativeError } from '../../../estimators/estimate';
import { leaveOneOut } from '../../../estimators/rows/leave-one-out';
import { permutationValues } from '../../../estimators/rows/permutation';
import { Random } from '../../../math/random';
import { DEFAULTS, type Options } from '../../../protocol/options/options';
import { VALUE_DEFAULTS } from '../../../protocol/options/row-value';
import { countOf, percent } from '../../../protocol/words';
import type { Job } from '../../job';
import type { Valued, Valuer } from './method';

/** The refits after which no further order is begun, unless the number of orders is given. */
const BUDGETS = { incremental: 400_000, other: 10_000 };
const TRUNCATION = 0.02;

export const valueByPermutations: Valuer = async ({ method, study, valuation, standIn, job, onOrder }) => {
  const { seed = DEFAULTS.seed, permutations, tolerance } = study.options;
  const wanted = tolerance ?? VALUE_DEFAULTS.tolerance;
  const isTruncated = method === 'truncated';
  const learner = standIn.learner(valuation.validation);
  const estimate = await permutationValues(standIn.game({ learner }), {
    permutations: permutations ?? Infinity,
    budget: permutations ? Infinity : BUDGETS[learner.isIncremental ? 'incremental' : 'other'],
    tolerance: permutations ? (tolerance ?? 0) : wanted,
    truncation: isTruncated ? TRUNCATION : undefined,
    random: new Random(seed),
    progress: inPercent(job),
    onOrder,
  });
  const title = isTruncated ? 'Truncated Monte Carlo Shapley' : 'Monte Carlo Shapley';
  const cutShort = isTruncated
    ? ` An order ends once its score stays within ${percent(TRUNCATION)} of the gain from all rows. The errors do not cover the bias of that.`
    : '';
  return {
    title,
    unit: standIn.unit,
    values: estimate.values,
    standardErrors: estimate.standardErrors,
    exact: false,
    ...convergenceOf(estimate, study.options),
    refits: estimate.evaluations,
    findings: [],
    facts: {
      Method: `${title}: ${countOf(estimate.permutations, 'order')}, ${countOf(estimate.evaluations, 'refit')}, seed ${seed}. ± is a 95% interval.${cutShort}`,
    },
    plots: [],
    details: { permutations: estimate.permutations },
  };
};

export function convergenceOf(
  estimate: Pick<Valued, 'values' | 'standardErrors'>,
  { tolerance = VALUE_DEFAULTS.tolerance }: Options,
): Pick<Valued, 'converged' | 'warnings'> {
  const error = relativeError({ ...estimate, exact: false, evaluations: 0 });
  const warning = `The values did not converge: their errors are ${percent(error)} of their size. Give more --permutations, or use the exact method knn.`;
  return { converged: error <= tolerance, warnings: error <= tolerance ? [] : [warning] };
}

export const valueByLeavingOut: Valuer = async ({ standIn, job }) => {
  const game = standIn.game();
  const values = await leaveOneOut(game, job.checkpoint, inPercent(job));
  const unmoved = values.filter((value) => value === 0).length;
  return {
    title: 'Leave-one-out',
    unit: standIn.unit,
    values,
    standardErrors: new Float64Array(values.length),
    exact: true,
    converged: true,
    refits: game.refits,
    findings:
      unmoved > values.length / 2
        ? [
            `Leaving out one row changes nothing for ${countOf(unmoved, 'row')}. Shapley values tell such rows apart.`,
          ]
        : [],
    facts: {
      Method: `Leave-one-out: what the score loses without each row, from ${countOf(game.refits, 'refit')}.`,
    },
    plots: [],
    warnings: [],
  };
};

export function inPercent(job: Job): (share: number) => void {
  let shown = -1;
  return (share) => {
    const done = Math.min(100, Math.floor(100 * share));
    if (done > shown) job.progress((shown = done), 100);
  };
}
