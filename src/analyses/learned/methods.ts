import type { LearnedMethod } from '../../protocol/options/learned';
import { explainByFastShap } from './fastshap/explain';
import { explainByGp } from './gp/explain';
import { explainByHarsanyiNet } from './harsanyi/explain';
import { explainByFastShapKl } from './kl/explain';
import type { ExplainByLearning } from './method';

/** SHAP-KL is a game of its own, which the usual estimators share out. */
export const LEARNED: Record<Exclude<LearnedMethod, 'shap-kl'>, ExplainByLearning> = {
  fastshap: explainByFastShap,
  'fastshap-kl': explainByFastShapKl,
  harsanyinet: explainByHarsanyiNet,
  'gp-shap': explainByGp,
  'bayes-shap': explainByGp,
  'bayes-gp-shap': explainByGp,
  'shapley-prior': explainByGp,
};
