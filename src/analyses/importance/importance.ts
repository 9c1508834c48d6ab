import path from 'node:path';
import { normalQuantile } from '../../math/distributions';
import type { ImportanceResult, Measured } from '../../protocol/results/importance';
import type { ImportanceMethod } from '../../protocol/options/importance';
import { DEFAULTS, type Study } from '../../protocol/options/options';
import { RANK_DEFAULTS } from '../../protocol/options/rank';
import { RESULT_VERSION } from '../../protocol/results/results';
import type { Job, Offer } from '../job';
import type { Loader } from '../setup/loader';
import { measureElimination } from './forest/elimination';
import { measureOutOfBag } from './forest/out-of-bag';
import { measurePermutation } from './forest/permutation';
import type { Measurer } from './method';
import { measureSage } from './sage/measure';
import { measureDropout } from './warm-start/dropout';
import { measureRetraining } from './warm-start/retraining';
import { measureShapley } from './warm-start/shapley';
import { measureWarmStart } from './warm-start/warm-start';

const MEASURERS: Record<ImportanceMethod, Measurer> = {
  sage: measureSage,
  'd-sage': measureSage,
  permutation: measurePermutation,
  'breiman-cutler': measureOutOfBag,
  'ishwaran-kogalur': measureOutOfBag,
  'full-sobol': measureOutOfBag,
  'sobol-mda': measureOutOfBag,
  elimination: measureElimination,
  'warm-start': measureWarmStart,
  'warm-start-shapley': measureShapley,
  dropout: measureDropout,
  retraining: measureRetraining,
};

/** What each feature is worth to the predictions overall. */
export async function importance(
  study: Study,
  loader: Loader,
  job: Job,
  offer?: Offer<ImportanceResult>,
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
    offer?.(() => complete(partial()), isMilestone);
  const isWatched = offer !== undefined;
  return complete(await MEASURERS[method]({ method, study, loader, job, offer: offerMeasured, isWatched }));
}

/** Every feature is tested, so each gets its share of `alpha`. */
function harmfulFeatures({ features, values, standardErrors }: Measured, alpha: number): string[] {
  const reach = normalQuantile(1 - alpha / features.length);
  return features.filter((_, at) => values[at] + reach * standardErrors[at] < 0);
}
