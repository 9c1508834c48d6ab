import type { ClientValuesResult } from '../../../protocol/client-values';
import type { Asked } from '../../../protocol/requests';
import type { Job, Offer } from '../../job';
import type { Loader } from '../../loader';

export const clientValuesView: (
  asked: Asked,
  loader: Loader,
  job: Job,
  offer?: Offer<ClientValuesResult>,
) => Promise<ClientValuesResult> = () => Promise.reject(new Error('Not built.'));
