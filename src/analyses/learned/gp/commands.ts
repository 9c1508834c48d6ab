import { gameSchema } from '../../../protocol/options/game';
import type { GpResult } from '../../../protocol/results/gp';
import {
  GP_DEFAULTS,
  GP_GAMES,
  GP_METHODS,
  gpCommandOptionsSchema,
  gpOptionsSchema,
} from '../../../protocol/options/gp';
import { trainingOptionsSchema } from '../../../protocol/options/learned';
import { methodSchema, questionOptionsSchema } from '../../../protocol/options/options';
import { sourcesWith } from '../../../protocol/study/sources';
import { type Analysis, SAMPLE } from '../../analysis';
import { selectRows } from '../../setup/selection';
import { believerFor, gpResult } from './explain';
import { focusOn } from './focus';
import { gpReport } from './report';
import { openProcessInquiry, survey } from './survey';

const TRAIN_GP: Analysis = {
  description: 'Fit a Gaussian process, and see how sure each attribution is.',
  sources: sourcesWith('attributions'),
  options: questionOptionsSchema.extend({
    rows: questionOptionsSchema.shape.rows.meta({
      title: 'Rows',
      value: 'LIST',
      description: `The rows to explain, of which the first is shown in detail. Default: row 0, and a sample of ${GP_DEFAULTS.rows}.`,
    }),
    method: methodSchema.extract(GP_METHODS).optional().meta({
      title: 'Method',
      description: 'Which doubt the intervals cover. Default: gp-shap.',
    }),
    game: gameSchema.extract(GP_GAMES).optional().meta({
      title: 'Game',
      description: 'What an absent feature means. Default: marginal.',
    }),
    trainOn: trainingOptionsSchema.shape.trainOn,
    ...gpOptionsSchema.shape,
    ...gpCommandOptionsSchema.shape,
  }),
  ownFormat: '.onnx',
  example: `${SAMPLE} --target outcome --rows 0-49 --other-row 3`,
  async run(study, loader, job) {
    const [row] = selectRows(study.options.rows ?? '0', await loader.table(study.data, study));
    const inquiry = await openProcessInquiry(study, loader, job);
    const believer = await believerFor(inquiry, job);
    const focus = await focusOn(inquiry, believer, row, job);
    const { warnings, ...found } = await survey(inquiry, believer, job);
    const explained = gpResult(inquiry, believer, found.rows);
    const result: GpResult = {
      ...explained,
      analysis: 'train gp',
      warnings: [...explained.warnings, ...warnings],
      focus,
      ...found,
    };
    return { ...gpReport(result, inquiry.question.setup), onnx: () => believer.fitted.file };
  },
};

export const GP_COMMANDS: Record<string, Analysis> = { 'train gp': TRAIN_GP };
