import type { DriftResult } from '../../protocol/drift';
import type { Study } from '../../protocol/options';
import type { Job, Offer } from '../job';
import type { Loader } from '../loader';

export const drift: (
  study: Study,
  loader: Loader,
  job: Job,
  offer?: Offer<DriftResult>,
) => Promise<DriftResult> = () => Promise.reject(new Error('Not built.'));
