import {
  gameOptionsSchema,
  learnOptionsSchema,
  significanceOptionsSchema,
} from '../../protocol/game-options';
import { importanceOptionsSchema } from '../../protocol/importance-options';
import { questionOptionsSchema, sourcesWith, studySourcesSchema } from '../../protocol/options';
import { alphaOptionsSchema } from '../../protocol/rank-options';
import { type Analysis, SAMPLE } from '../analysis';
import { importance } from './importance';
import { importanceReport } from './report';

export const IMPORTANCE: Analysis = {
  description: 'Measure what each feature is worth to the predictions overall.',
  sources: sourcesWith('train').extend({ model: studySourcesSchema.shape.model }),
  options: importanceOptionsSchema.extend({
    ...questionOptionsSchema.omit({ method: true, scale: true }).shape,
    ...gameOptionsSchema.omit({ outcome: true, blend: true, coverage: true }).shape,
    ...learnOptionsSchema.shape,
    ...alphaOptionsSchema.shape,
    event: significanceOptionsSchema.shape.event,
  }),
  example: `${SAMPLE} --target outcome --method sobol-mda`,
  run: async (study, loader, job) => importanceReport(await importance(study, loader, job)),
};
