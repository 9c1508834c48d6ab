import {
  gameOptionsSchema,
  learnOptionsSchema,
  significanceOptionsSchema,
} from '../../protocol/options/game';
import { importanceOptionsSchema } from '../../protocol/options/importance';
import { questionOptionsSchema } from '../../protocol/options/options';
import { sourcesWith, studySourcesSchema } from '../../protocol/study/sources';
import { alphaOptionsSchema } from '../../protocol/options/rank';
import { learnerOptionsSchema } from '../../protocol/options/row-value';
import { type Analysis, SAMPLE } from '../analysis';
import { redescribed } from '../redescribed';
import { idleFlags } from './idle-flags';
import { importance } from './importance';
import { importanceReport } from './report';

const { budget, tolerance, backgroundSize } = questionOptionsSchema.shape;
const { game } = gameOptionsSchema.shape;

/** These options have other defaults here than in an explanation of one row. */
const OWN_MEANINGS = {
  game: redescribed(
    game,
    'What an absent feature means to SAGE, which has no causal or do game. Default: conditional with a graph, a sampler or d-SAGE, else marginal.',
  ),
  budget: redescribed(
    budget,
    'The most rows sent to the model in all. Default for SAGE: 1000000, or 200000 with a slow sampler.',
  ),
  tolerance: redescribed(
    tolerance,
    "SAGE stops when its sampling errors are this share of the values' range. Default: 0.01.",
  ),
  backgroundSize: redescribed(
    backgroundSize,
    'How many rows of the data SAGE draws absent features from. Default: 10000 in the marginal game.',
  ),
};

export const IMPORTANCE: Analysis = {
  description: 'Measure what each feature is worth to the predictions overall.',
  sources: sourcesWith('train').extend({ model: studySourcesSchema.shape.model }),
  options: importanceOptionsSchema.extend({
    ...questionOptionsSchema.omit({ method: true, scale: true }).shape,
    ...gameOptionsSchema.omit({ outcome: true, blend: true, coverage: true, mechanisms: true }).shape,
    ...learnOptionsSchema.shape,
    ...alphaOptionsSchema.shape,
    ...OWN_MEANINGS,
    learner: learnerOptionsSchema.shape.learner.meta({
      title: 'Learner',
      description:
        'For the method retraining: "model" refits the model itself, if it is a scikit-learn estimator. Any other gives boosted trees.',
    }),
    event: significanceOptionsSchema.shape.event,
  }),
  example: `${SAMPLE} --target outcome --method sobol-mda`,
  async run(study, loader, job) {
    const result = await importance(study, loader, job);
    return importanceReport({
      ...result,
      warnings: [...result.warnings, ...idleFlags(study, result.method)],
    });
  },
};
