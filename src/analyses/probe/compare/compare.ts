import { InputError } from '../../../protocol/errors';
import type { Study } from '../../../protocol/options/options';
import { type Between, type ComparisonResult, possibleComparisons } from '../../../protocol/results/probe';
import { idleWarnings } from '../../idle-warnings';
import type { Job } from '../../job';
import type { Loader } from '../../setup/loader';
import { compareCohorts } from './cohorts';
import { compareModels } from './models';
import type { Limits } from './sides';

/** The comparison that is `wanted`, if the study allows it, and else the first that it does. */
export async function compare(
  study: Study,
  wanted: Between | undefined,
  loader: Loader,
  job: Job,
  limits?: Limits,
): Promise<ComparisonResult> {
  const possible = possibleComparisons(study);
  const between = possible.find((kind) => kind === wanted) ?? possible.at(0);
  if (!between) {
    throw new InputError(
      'There is nothing to compare with. Give another model (--other-model), a condition (--cohort) or another table (--new).',
    );
  }
  const result = await (between === 'models'
    ? compareModels(study, loader, job, limits)
    : compareCohorts(study, between, loader, job, limits));
  const { cohort, otherCohort, otherFeatures } = study.options;
  const idle = idleWarnings(`This compares ${between}, so it`, {
    ...(between !== 'models' && { 'other-features': otherFeatures }),
    ...(between !== 'cohorts' && { cohort, 'other-cohort': otherCohort }),
    ...(between !== 'files' && { new: study.new }),
  });
  if (!wanted) result.warnings.push(...idle);
  return result;
}
