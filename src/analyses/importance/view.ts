import type { FeaturesView } from '../../protocol/importance';
import type { Asked } from '../../protocol/requests';
import type { Job, Offer } from '../job';
import type { Loader } from '../loader';

export const featuresView: (
  asked: Asked,
  loader: Loader,
  job: Job,
  offer?: Offer<FeaturesView>,
) => Promise<FeaturesView> = () => Promise.reject(new Error('Not built.'));
