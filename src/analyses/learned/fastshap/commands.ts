import * as z from 'zod';
import type { SurrogateResult } from '../../../protocol/results/fastshap';
import {
  FASTSHAP_GAMES,
  fastshapCommandOptionsSchema,
  fastshapOptionsSchema,
  surrogateOptionsSchema,
} from '../../../protocol/options/fastshap';
import { auditPlots, costSentence, costTable } from '../../../protocol/wording/fastshap-plots';
import { surrogatePlots, sweepPlots } from '../../../protocol/wording/fastshap-sweep-plots';
import { trainingOptionsSchema } from '../../../protocol/options/learned';
import { questionOptionsSchema } from '../../../protocol/options/options';
import { sourcesSchema } from '../../../protocol/study/sources';
import { type Analysis, SAMPLE } from '../../analysis';
import { openInquiry } from '../../explain/inquiry';
import { summariseInquiry } from '../../explain/result';
import { alignColumns } from '../../output/report';
import { checkSurrogate } from '../surrogate/checks';
import { surrogateScorer } from '../surrogate/stand-in';
import { trainingReport } from '../training-report';
import { amortise } from './amortise';
import { courseOf } from './course';
import { inquiryIn, withoutMethod } from './inquiry';
import { fastShapResult } from './result';
import { sweep } from './sweeps';

const sharedOptions = questionOptionsSchema
  .pick({ scale: true, seed: true, class: true, backgroundSize: true })
  .extend({ ...trainingOptionsSchema.shape, ...fastshapCommandOptionsSchema.shape });

const game = z.enum(FASTSHAP_GAMES).optional().meta({
  title: 'Game',
  description: 'The game whose values FastSHAP learns. Default: marginal.',
});

export const FASTSHAP_COMMANDS: Record<string, Analysis> = {
  'train surrogate': {
    description: "Train a network that gives the model's output from any of the features.",
    sources: sourcesSchema.omit({ graph: true }),
    options: sharedOptions.extend(surrogateOptionsSchema.shape),
    ownFormat: '.onnx',
    example: `${SAMPLE} --target outcome --scale output --out surrogate.onnx`,
    async run(study, loader, job) {
      const inquiry = await inquiryIn(study, loader)('surrogate', job);
      const { question, options } = inquiry;
      const { surrogate } = await surrogateScorer(question, options, job);
      const checks = await checkSurrogate(question, options, options.sweeps ?? false, job);
      const [training] = surrogate.trainings;
      const result: SurrogateResult = {
        analysis: 'train surrogate',
        ...summariseInquiry(inquiry),
        training,
        checks,
      };
      return trainingReport(result, surrogate.file, surrogatePlots(checks));
    },
  },
  'train fastshap': {
    description: 'Train a network that gives Shapley values at once, and audit it against the true ones.',
    sources: sourcesSchema.omit({ graph: true }),
    options: sharedOptions.extend({ game, ...fastshapOptionsSchema.shape }),
    ownFormat: '.onnx',
    example: `${SAMPLE} --target outcome --out fastshap.onnx`,
    async run(study, loader, job) {
      const course = await courseOf(await openInquiry(withoutMethod(study), loader, job), job);
      const explainer = await amortise(course.inquiry.question, course, job);
      const result = await fastShapResult(course, explainer, job);
      if (study.options.sweeps) result.sweeps = await sweep(course, inquiryIn(study, loader), job);
      const { header, rows } = costTable(result);
      const cost = ['', 'Cost', costSentence(result), ...alignColumns([header, ...rows], 'l')];
      const plots = [...auditPlots(result), ...sweepPlots(result.sweeps ?? {})];
      return trainingReport(result, explainer.file, plots, cost);
    },
  },
};
