import { interactionOptionsSchema } from '../../protocol/options/interaction';
import { inquiryOptionsSchema, methodSchema } from '../../protocol/options/options';
import { alphaOptionsSchema } from '../../protocol/options/rank';
import { type Analysis, SAMPLE } from '../analysis';
import { selectRows } from '../setup/selection';
import { findInteractions, INTERACTION_METHODS, openInteractions } from './interactions';
import { interactionsReport } from './report';

export const INTERACTIONS: Analysis = {
  description: 'Find the features that act together in each prediction.',
  options: inquiryOptionsSchema.omit({ blend: true }).extend({
    method: methodSchema.extract(INTERACTION_METHODS).optional().meta({
      title: 'Method',
      description: 'Default: auto, which is exact for trees and for few features, and samples otherwise.',
    }),
    ...interactionOptionsSchema.shape,
    ...alphaOptionsSchema.shape,
  }),
  example: `${SAMPLE} --rows 0 --order 3 --index k-sii`,
  async run(study, loader, job) {
    const rows = selectRows(study.options.rows, await loader.table(study.data, study));
    const inquiry = await openInteractions(study, loader, job);
    return interactionsReport(await findInteractions(inquiry, rows, job), inquiry.question.setup);
  },
};
