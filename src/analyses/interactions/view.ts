import type { Study } from '../../protocol/options';
import type { InteractionsView } from '../../protocol/interactions';
import type { Job } from '../job';
import type { Loader } from '../loader';

export function interactionsView(
  _study: Study,
  row: number,
  _loader: Loader,
  _job: Job,
  _offer: (partial: () => InteractionsView, isMilestone?: boolean) => void,
): Promise<InteractionsView> {
  return Promise.resolve({ row });
}
