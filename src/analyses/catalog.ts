import type * as z from 'zod';
import { explainOptionsSchema, type Options, predictOptionsSchema } from '../protocol/options';
import { explain } from './explain/explain';
import { explainReport } from './explain/explain-report';
import type { Job } from './job';
import { predict } from './predict';
import { predictReport } from './predict-report';
import type { Report } from './report';
import type { Setup } from './setup';

export interface Analysis {
  description: string;
  options: z.ZodObject;
  example: string;
  run(setup: Setup, options: Options, job: Job): Promise<Report>;
}

/** Each entry becomes a command, with its flags and its part of the reference page. */
export const ANALYSES = {
  predict: {
    description: 'Run the model on rows of the data.',
    options: predictOptionsSchema,
    example: '--model model.onnx --data loans.csv --out predictions.csv',
    run: async (setup, options, job) => predictReport(await predict(setup, options, job)),
  },
  explain: {
    description: 'Share each prediction out among the features, as Shapley values.',
    options: explainOptionsSchema,
    example: '--model model.onnx --data loans.csv --rows 0-2 --class unpaid',
    run: async (setup, options, job) => explainReport(await explain(setup, options, job), setup),
  },
} satisfies Record<string, Analysis>;
