import { predictOptionsSchema } from '../../../protocol/options/options';
import { sourcesWith, studySourcesSchema } from '../../../protocol/study/sources';
import { learnerOptionsSchema } from '../../../protocol/options/row-value';
import { ruleOptionsSchema } from '../../../protocol/options/rule';
import type { Analysis } from '../../analysis';
import { rulesReport } from './report';
import { valueRules } from './rules';

export const VALUE_RULES: Analysis = {
  description: 'Find the labelling rules that help or hurt, and try pruning and muting them.',
  sources: sourcesWith('train', 'validation', 'test')
    .omit({ background: true, graph: true, groups: true, oneHot: true })
    .extend({ model: studySourcesSchema.shape.model }),
  options: ruleOptionsSchema.extend({
    ...learnerOptionsSchema.pick({ learner: true, neighbours: true }).shape,
    seed: predictOptionsSchema.shape.seed,
  }),
  example: '--data train.csv --validation valid.csv --target label --votes lf0,lf1,lf2',
  run: async (study, loader, job) => rulesReport(await valueRules(study, loader, job)),
};
