import { Random } from '../../math/random';
import { FIRST_LOOK } from '../../protocol/results/first-look';
import type { ImportanceResult } from '../../protocol/results/importance';
import { DEFAULTS, type Options, type Study } from '../../protocol/options/options';
import { countOf } from '../../protocol/words';
import type { Job, Offer } from '../job';
import type { Loader } from '../setup/loader';
import { selectRows } from '../setup/selection';
import { SKETCH, SKETCH_SAMPLER, sketching } from '../sketch';
import { importance } from './importance';

/** SAGE predicts every row and may fit samplers before its first order, and a shuffle takes a pass for each feature. */
const SKETCHED: Options['importanceMethod'][] = ['sage', 'permutation'];

/** As `importance`, with a rough answer first if its own estimates are slow to come. */
export function sketchedImportance(
  study: Study,
  loader: Loader,
  job: Job,
  offer: Offer<ImportanceResult>,
): Promise<ImportanceResult> {
  if (study.model === undefined || !SKETCHED.includes(study.options.importanceMethod))
    return importance(study, loader, job, offer);
  const work = sketching(job, (quiet) => offerSketch(study, loader, quiet, offer));
  return importance(study, loader, work, (partial, isMilestone) => {
    work.dismiss();
    offer(partial, isMilestone);
  });
}

class HasEstimate extends Error {}

/** The first estimate of the same method on a few of the rows. */
async function offerSketch(
  study: Study,
  loader: Loader,
  job: Job,
  offer: Offer<ImportanceResult>,
): Promise<void> {
  const { rows: listed, seed = DEFAULTS.seed, game } = study.options;
  const all = selectRows(listed, await loader.table(study.data, study));
  const rows = new Random(seed).sample(all.length, SKETCH.rows).map((at) => all[at]);
  const isFitted = game === 'conditional';
  const options: Options = {
    ...study.options,
    ...(isFitted && SKETCH_SAMPLER),
    rows: rows.join(),
    backgroundSize: SKETCH.rows,
  };
  const warning = `${FIRST_LOOK} at ${countOf(rows.length, 'row')}${isFitted ? ', with a copula as the sampler' : ''}. The values may change much.`;
  await importance({ ...study, options }, loader, job, (partial) => {
    offer(() => ({ ...partial(), converged: false, warnings: [warning] }), true);
    throw new HasEstimate();
  }).catch((error: unknown) => {
    if (!(error instanceof HasEstimate)) throw error;
  });
}
