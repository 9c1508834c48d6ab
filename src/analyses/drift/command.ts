import { driftOptionsSchema } from '../../protocol/drift-options';
import { importanceOptionsSchema } from '../../protocol/importance-options';
import { questionOptionsSchema, studySourcesSchema } from '../../protocol/options';
import { alphaOptionsSchema } from '../../protocol/rank-options';
import type { Analysis } from '../analysis';
import { drift } from './drift';
import { driftReport } from './report';

export const DRIFT: Analysis = {
  description: 'Find which mechanisms caused a change between the data and new data.',
  sources: studySourcesSchema.omit({ background: true, train: true, otherModel: true }),
  options: driftOptionsSchema.extend({
    ...questionOptionsSchema.pick({ class: true, scale: true, seed: true }).shape,
    metric: importanceOptionsSchema.shape.metric,
    ...alphaOptionsSchema.shape,
  }),
  example: '--model model.onnx --data loans-train.csv --new loans.csv --target outcome --graph loans.dag',
  run: async (study, loader, job) => driftReport(await drift(study, loader, job)),
};
