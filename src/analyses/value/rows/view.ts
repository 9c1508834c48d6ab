import type { RowValuesView } from '../../../protocol/row-values';
import type { Asked } from '../../../protocol/requests';
import type { Job, Offer } from '../../job';
import type { Loader } from '../../loader';

export const rowValuesView: (
  asked: Asked,
  loader: Loader,
  job: Job,
  offer?: Offer<RowValuesView>,
) => Promise<RowValuesView> = () => Promise.reject(new Error('Not built.'));
