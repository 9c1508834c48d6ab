import * as z from 'zod';

export const driftOutcomeSchema = z.enum(['prediction', 'label', 'loss']);
export const driftStatisticSchema = z.enum(['mean', 'variance', 'quantile', 'cdf', 'wasserstein']);
export const attributionSchema = z.enum(['shapley', 'path']);
const methodSchema = z.enum(['multiply-robust', 'regression', 'reweighting']);
const regressionKindSchema = z.enum(['boosting', 'linear', 'quadratic']);
const weightKindSchema = z.enum([...regressionKindSchema.options, 'automatic']);

export type DriftOutcome = z.infer<typeof driftOutcomeSchema>;
export type DriftStatistic = z.infer<typeof driftStatisticSchema>;
export type Attribution = z.infer<typeof attributionSchema>;
export type DriftMethod = z.infer<typeof methodSchema>;
export type RegressionKind = z.infer<typeof regressionKindSchema>;
export type WeightKind = z.infer<typeof weightKindSchema>;

/** Large samples lose little by training on fewer of their rows, and get fewer folds. */
export const DRIFT_DEFAULTS = {
  mostShapleyMechanisms: 30,
  quantile: 0.5,
  folds: 5,
  largeFolds: 3,
  largeRows: 5000,
};

export const driftOptionsSchema = z.object({
  driftOutcome: driftOutcomeSchema.optional().meta({
    title: 'Outcome of drift',
    flag: 'outcome',
    description: 'Whose change to explain. Default: the prediction, or the label when there is no model.',
  }),
  driftStatistic: driftStatisticSchema.optional().meta({
    title: 'Statistic',
    flag: 'statistic',
    description:
      'What is compared of the outcome. cdf is its share up to a threshold, and wasserstein its distance from the old distribution. Default: mean.',
  }),
  driftQuantile: z
    .number()
    .gt(0)
    .lt(1)
    .optional()
    .meta({
      title: 'Quantile',
      flag: 'quantile',
      value: 'SHARE',
      description: `For the quantile: which one. Default: ${DRIFT_DEFAULTS.quantile}.`,
    }),
  driftThreshold: z.number().optional().meta({
    title: 'Threshold of the share',
    flag: 'threshold',
    value: 'VALUE',
    description: 'For cdf: the value up to which outcomes count. Default: the old median.',
  }),
  driftAttribution: attributionSchema.optional().meta({
    title: 'Attribution',
    flag: 'attribution',
    description: `Average over all orders in which mechanisms could change, or change causes before their effects. Default: shapley, or path above ${DRIFT_DEFAULTS.mostShapleyMechanisms} mechanisms.`,
  }),
  driftMethod: methodSchema.optional().meta({
    title: 'Drift estimator',
    flag: 'method',
    description:
      'Regression and reweighting each rely on one kind of learner. Default: multiply-robust, which needs only one of the two to be right.',
  }),
  driftRegressions: regressionKindSchema.optional().meta({
    title: 'Regressions',
    flag: 'regressions',
    description: 'The learner of the nested regressions. Default: boosting.',
  }),
  driftWeights: weightKindSchema.optional().meta({
    title: 'Weights',
    flag: 'weights',
    description:
      'The classifier that tells old rows from new, or automatic to fit the density ratios directly. Default: boosting.',
  }),
  driftFolds: z
    .int()
    .min(1)
    .max(20)
    .optional()
    .meta({
      title: 'Cross-fitting folds',
      flag: 'folds',
      value: 'N',
      description: `With 1, learners score the rows that they were fitted to. Default: ${DRIFT_DEFAULTS.folds}, or ${DRIFT_DEFAULTS.largeFolds} above ${DRIFT_DEFAULTS.largeRows} rows.`,
    }),
  driftOrders: z.int().min(4).max(10_000).optional().meta({
    title: 'Sampled orders',
    flag: 'orders',
    value: 'N',
    description:
      'How many orders of the mechanisms to sample for Shapley values. Default: all for up to 8 mechanisms, else until their error is small.',
  }),
});
