import type { AuditResult } from '../../protocol/audit';
import type { Study } from '../../protocol/options';
import type { Job, Offer } from '../job';
import type { Loader } from '../loader';

export const audit: (
  study: Study,
  loader: Loader,
  job: Job,
  offer?: Offer<AuditResult>,
) => Promise<AuditResult> = () => Promise.reject(new Error('Not built.'));
