import type { Study } from '../../protocol/options';
import type { TrustView } from '../../protocol/trust';
import type { Job } from '../job';
import type { Loader } from '../loader';

export function trustView(
  _study: Study,
  row: number,
  _loader: Loader,
  _job: Job,
  _offer: (partial: () => TrustView, isMilestone?: boolean) => void,
): Promise<TrustView> {
  return Promise.resolve({ row });
}
