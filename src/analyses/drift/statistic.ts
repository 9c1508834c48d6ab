import { inSample, type Problem } from '../../estimators/drift/problem';
import {
  meanOf,
  quantileOf,
  shareUpTo,
  type Statistic,
  varianceOf,
  wassersteinOf,
} from '../../estimators/drift/statistics';
import { quantile, sortPresent } from '../../math/quantiles';
import { DRIFT_DEFAULTS } from '../../protocol/options/drift';
import { InputError } from '../../protocol/errors';
import type { Options } from '../../protocol/options/options';
import { percent } from '../../protocol/words';
import type { Outcome } from './outcome';

/** The statistic that the options ask for, and its name. `outcomes` holds the old rows and then the new. */
export function chooseStatistic(
  { name, meanName }: Outcome,
  outcomes: Float64Array,
  counts: Problem['counts'],
  { driftStatistic = 'mean', driftQuantile = DRIFT_DEFAULTS.quantile, driftThreshold }: Options,
): { statistic: Statistic; quantity: string } {
  if (driftStatistic === 'mean') return { statistic: meanOf(outcomes), quantity: meanName ?? `mean ${name}` };
  if (driftStatistic === 'variance')
    return { statistic: varianceOf(outcomes), quantity: `variance of the ${name}` };
  if (driftStatistic === 'cdf') {
    const median = quantile(sortPresent(inSample(outcomes, counts, 0)), 0.5);
    const threshold = driftThreshold ?? Number(median.toPrecision(4));
    return {
      statistic: shareUpTo(outcomes, threshold),
      quantity: `share of rows with ${name} ≤ ${threshold}`,
    };
  }
  const statistic =
    driftStatistic === 'quantile'
      ? quantileOf(outcomes, counts, driftQuantile)
      : wassersteinOf(outcomes, counts);
  if (statistic.outputs.length < 2)
    throw new InputError(
      `The ${name} takes too few values for the ${driftStatistic} statistic. Choose the mean.`,
    );
  if (driftStatistic === 'wasserstein')
    return { statistic, quantity: `Wasserstein distance of the ${name} from its old distribution` };
  return {
    statistic,
    quantity: driftQuantile === 0.5 ? `median ${name}` : `${percent(driftQuantile)} quantile of the ${name}`,
  };
}
