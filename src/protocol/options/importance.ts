import * as z from 'zod';
import { forestOptionsSchema } from './forest';
import { sageOptionsSchema } from './sage';
import { warmStartOptionsSchema } from './warm-start';

const importanceMethodSchema = z.enum([
  'sage',
  'd-sage',
  'permutation',
  'breiman-cutler',
  'ishwaran-kogalur',
  'full-sobol',
  'sobol-mda',
  'elimination',
  'warm-start',
  'warm-start-shapley',
  'dropout',
  'retraining',
]);
export type ImportanceMethod = z.infer<typeof importanceMethodSchema>;

export const importanceOptionsSchema = z.object({
  importanceMethod: importanceMethodSchema.optional().meta({
    title: 'Importance method',
    flag: 'method',
    description: 'How to measure what a feature is worth overall. Default: sage.',
  }),
  metric: z.enum(['squared-error', 'cross-entropy', 'r2', 'accuracy', 'auc', 'c-index']).optional().meta({
    title: 'Metric',
    description:
      'How predictions are scored. Default: squared-error for a regression, cross-entropy for a classifier.',
  }),
  ...sageOptionsSchema.shape,
  ...forestOptionsSchema.shape,
  ...warmStartOptionsSchema.shape,
});
export type Metric = NonNullable<z.infer<typeof importanceOptionsSchema>['metric']>;
