import { clientOptionsSchema } from '../../../protocol/options/client';
import { predictOptionsSchema } from '../../../protocol/options/options';
import { learnerOptionsSchema } from '../../../protocol/options/row-value';
import { sourcesWith, studySourcesSchema } from '../../../protocol/study/sources';
import type { Analysis } from '../../analysis';
import { valueClients } from './clients';
import { clientsReport } from './report';

export const VALUE_CLIENTS: Analysis = {
  description: 'Find the sites, vendors or devices whose data helps or hurts a shared model.',
  sources: sourcesWith('train', 'validation', 'test', 'clientModels')
    .omit({ background: true, graph: true, groups: true, oneHot: true })
    .extend({ model: studySourcesSchema.shape.model }),
  options: clientOptionsSchema.extend({
    neighbours: learnerOptionsSchema.shape.neighbours,
    seed: predictOptionsSchema.shape.seed,
  }),
  example: '--data train.csv --validation valid.csv --target label --client site',
  run: async (study, loader, job) => clientsReport(await valueClients(study, loader, job)),
};
