import * as z from 'zod';

export const valueMethodSchema = z.enum(['knn', 'permutation', 'truncated', 'leave-one-out', 'thresholding']);
export const learnerSchema = z.enum(['neighbours', 'ridge', 'logistic', 'tree', 'boosting', 'model']);
export const valueMetricSchema = z.enum([
  'accuracy',
  'auc',
  'cross-entropy',
  'r2',
  'squared-error',
  'absolute-error',
]);
export type ValueMethod = z.infer<typeof valueMethodSchema>;
export type LearnerName = z.infer<typeof learnerSchema>;
export type ValueMetric = z.infer<typeof valueMetricSchema>;

export const VALUE_DEFAULTS = {
  method: 'knn',
  learner: 'neighbours',
  neighbours: 10,
  tolerance: 0.25,
} as const;

/** The stand-in that is refitted in place of the model, and how it is scored. */
export const learnerOptionsSchema = z.object({
  learner: learnerSchema.optional().meta({
    title: 'Learner',
    description: `What is refitted in place of the model to value data. "model" refits the model itself, if it is a scikit-learn estimator, also for the importance method retraining. Default for rows: ${VALUE_DEFAULTS.learner}.`,
  }),
  neighbours: z
    .int()
    .min(1)
    .optional()
    .meta({
      title: 'Neighbours',
      value: 'K',
      description: `How many nearest rows vote. Default: ${VALUE_DEFAULTS.neighbours}.`,
    }),
  valueMetric: valueMetricSchema.optional().meta({
    title: 'Value metric',
    flag: 'metric',
    description: 'How the refitted learner is scored. Default: accuracy for classes, r2 for numbers.',
  }),
});

export const rowValueOptionsSchema = z.object({
  valueMethod: valueMethodSchema.optional().meta({
    title: 'Value method',
    flag: 'method',
    description: `How to value training rows. Default: ${VALUE_DEFAULTS.method}, which is exact and fast.`,
  }),
  ...learnerOptionsSchema.shape,
  permutations: z.int().min(2).optional().meta({
    title: 'Permutations',
    value: 'N',
    description:
      'How many random orders of the training rows to walk. Default: as many as the tolerance needs, within a limit on refits.',
  }),
  remove: z.int().min(0).optional().meta({
    title: 'Rows to remove',
    value: 'N',
    description:
      'How many rows of lowest value to remove. Default: the fewest that come within a standard error of the best validation score.',
  }),
});
