import { harsanyiOptionsSchema } from '../../../protocol/options/harsanyi';
import { trainingOptionsSchema } from '../../../protocol/options/learned';
import { questionOptionsSchema, type Study } from '../../../protocol/options/options';
import { cuttingSchema, imageSourcesSchema, isImageFile } from '../../../protocol/study/pieces-sources';
import { sourcesSchema } from '../../../protocol/study/sources';
import { type Analysis, SAMPLE } from '../../analysis';
import { focusOn } from '../../pieces/focus';
import { selectRows } from '../../setup/selection';
import { openMarginal } from '../marginal';
import { networkReport, spectrumReport } from './reports';
import { findSpectra } from './spectrum';
import { harsanyiOf } from './stand-in';
import { survey } from './survey';

const questionSchema = questionOptionsSchema.omit({ method: true, tolerance: true });

export const HARSANYI_COMMANDS: Record<string, Analysis> = {
  'train harsanyinet': {
    description: 'Train a network whose Shapley values are exact in one pass, and list its interactions.',
    options: questionSchema.extend({ ...trainingOptionsSchema.shape, ...harsanyiOptionsSchema.shape }),
    sources: sourcesSchema.extend({ ...cuttingSchema.shape, ...imageSourcesSchema.shape }),
    ownFormat: '.onnx',
    example: `${SAMPLE} --target outcome --out harsanyinet.onnx`,
    async run(given, files, job) {
      const asked: Study = { ...given, options: { ...given.options, method: 'harsanyinet' } };
      const { study, loader } = isImageFile(asked.data)
        ? await focusOn(asked, 0, files, job.checkpoint)
        : { study: asked, loader: files };
      const inquiry = await openMarginal(study, loader, job);
      const rows = selectRows(study.options.rows, inquiry.question.setup.data.table);
      const harsanyi = await harsanyiOf(inquiry, job);
      return networkReport(await survey(harsanyi, rows, job), harsanyi.trained.file, study.target);
    },
  },
  spectrum: {
    description: "Rank all of the model's Harsanyi interactions for a row, to see how few of them matter.",
    options: questionSchema.extend(harsanyiOptionsSchema.pick({ players: true }).shape),
    example: `${SAMPLE} --target outcome --rows 0`,
    async run(study, loader, job) {
      const inquiry = await openMarginal(study, loader, job);
      const rows = selectRows(study.options.rows ?? '0', inquiry.question.setup.data.table);
      return spectrumReport(await findSpectra(inquiry, rows, job));
    },
  },
};
