import { acquireCommandOptionsSchema } from '../../protocol/options/acquire';
import { trainingOptionsSchema } from '../../protocol/options/learned';
import { questionOptionsSchema } from '../../protocol/options/options';
import { cuttingSchema, imageSourcesSchema, PIECES_DEFAULTS } from '../../protocol/study/pieces-sources';
import { sourcesSchema } from '../../protocol/study/sources';
import { type Analysis, SAMPLE } from '../analysis';
import { redescribed } from '../redescribed';
import { acquire } from './acquire';
import { acquisitionReport } from './report';
import { ROUGH } from './teacher';

const { rows, seed, budget, backgroundSize, class: output } = questionOptionsSchema.shape;

export const ACQUIRE_COMMANDS: Record<string, Analysis> = {
  acquire: {
    description: 'Learn which feature, or piece of an image, to measure next, and how few are enough.',
    sources: sourcesSchema.extend({
      data: redescribed(
        sourcesSchema.shape.data,
        'A table, a folder of images, or one image to follow the policy of --train-images on.',
      ),
      ...imageSourcesSchema.shape,
      classNames: cuttingSchema.shape.classNames,
    }),
    options: acquireCommandOptionsSchema.extend({
      rows: redescribed(
        rows,
        'Rows to follow the policy on, such as 0,5,10-19. Their values are revealed as it asks for them. Default: none.',
      ),
      ...trainingOptionsSchema.shape,
      seed,
      class: redescribed(output, "Which of a regression's several outputs to predict. Default: the last."),
      budget: redescribed(
        budget,
        `The most rows that a sampling teacher sends to the model for one row. Default: about ${ROUGH.budgetPerFeature} for each feature, or ${PIECES_DEFAULTS.budgetPerPiece} for each piece of an image.`,
      ),
      backgroundSize: redescribed(
        backgroundSize,
        `The teacher's background, when there is no file. Default: ${ROUGH.backgroundSize} rows if it samples, else as for explain.`,
      ),
    }),
    example: `${SAMPLE} --target outcome --known reminders_sent=2 --confidence 0.9`,
    run: async (study, loader, job) => acquisitionReport(await acquire(study, loader, job)),
  },
};
