import type { RuleValuesView } from '../../../protocol/rule-values';
import type { Asked } from '../../../protocol/requests';
import type { Job, Offer } from '../../job';
import type { Loader } from '../../loader';

export const ruleValuesView: (
  asked: Asked,
  loader: Loader,
  job: Job,
  offer?: Offer<RuleValuesView>,
) => Promise<RuleValuesView> = () => Promise.reject(new Error('Not built.'));
