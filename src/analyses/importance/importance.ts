import path from 'node:path';
import { normalQuantile } from '../../math/distributions';
import type { ImportanceResult, Measured } from '../../protocol/importance';
import type { ImportanceMethod } from '../../protocol/importance-options';
import { DEFAULTS, type Study } from '../../protocol/options';
import { RANK_DEFAULTS } from '../../protocol/rank-options';
import { RESULT_VERSION } from '../../protocol/results';
import type { Job, Offer } from '../job';
import type { Loader } from '../loader';
import { measureByForest } from './forest/measure';
import type { Measurer } from './method';
import { measureSage } from './sage/measure';
import { measureByRefitting } from './warm-start/measure';

const MEASURERS: Record<ImportanceMethod, Measurer> = {
  sage: measureSage,
  'd-sage': measureSage,
  permutation: measureByForest,
  'breiman-cutler': measureByForest,
  'ishwaran-kogalur': measureByForest,
  'full-sobol': measureByForest,
  'sobol-mda': measureByForest,
  elimination: measureByForest,
  'warm-start': measureByRefitting,
  'warm-start-shapley': measureByRefitting,
  dropout: measureByRefitting,
  retraining: measureByRefitting,
};

/** What each feature is worth to the predictions overall. */
export async function importance(
  study: Study,
  loader: Loader,
  job: Job,
  offer: Offer<ImportanceResult> = () => undefined,
): Promise<ImportanceResult> {
  const {
    importanceMethod: method = 'sage',
    seed = DEFAULTS.seed,
    alpha = RANK_DEFAULTS.alpha,
  } = study.options;
  const complete = (measured: Measured): ImportanceResult => ({
    schemaVersion: RESULT_VERSION,
    analysis: 'importance',
    model: study.model && path.basename(study.model),
    data: path.basename(study.data),
    seed,
    ...measured,
    method,
    harmful: harmfulFeatures(measured, alpha),
  });
  const offerMeasured: Offer<Measured> = (partial, isMilestone) =>
    offer(() => complete(partial()), isMilestone);
  return complete(await MEASURERS[method]({ method, study, loader, job, offer: offerMeasured }));
}

/** Every feature is tested, so each gets its share of `alpha`. */
function harmfulFeatures({ features, values, standardErrors }: Measured, alpha: number): string[] {
  const reach = normalQuantile(1 - alpha / features.length);
  return features.filter((_, at) => values[at] + reach * standardErrors[at] < 0);
}
