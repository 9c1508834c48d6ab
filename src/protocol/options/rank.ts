import * as z from 'zod';

export const BANZHAF_METHODS = ['banzhaf', 'weighted-banzhaf', 'dynamic-banzhaf', 'beta-shapley'] as const;
export type BanzhafMethod = (typeof BANZHAF_METHODS)[number];

export const isBanzhafMethod = (method: string): method is BanzhafMethod =>
  BANZHAF_METHODS.some((name) => name === method);

export const RANK_DEFAULTS = { alpha: 0.05, keep: 0.75, betaShape: '16,1', randomOrders: 30 };

export const banzhafOptionsSchema = z.object({
  keep: z
    .number()
    .gt(0)
    .lt(1)
    .optional()
    .meta({
      title: 'Keep probability',
      value: 'P',
      description: `For weighted-banzhaf: the probability that a feature is in a coalition. Default: ${RANK_DEFAULTS.keep}.`,
    }),
  probabilities: z.string().optional().meta({
    title: 'Probabilities',
    value: 'A=P,B=P',
    description:
      'For dynamic-banzhaf: the probabilities that features are in a coalition, such as age=0.3,income=0.7. Others get 0.5. Default: tuned for the objective.',
  }),
  objective: z.enum(['deletion', 'insertion']).optional().meta({
    title: 'Objective',
    description:
      'For dynamic-banzhaf: tune so that removing the highest values lowers the prediction fastest, or inserting them raises it fastest. Default: deletion.',
  }),
  betaShape: z
    .string()
    .optional()
    .meta({
      title: 'Beta shape',
      value: 'A,B',
      description: `For beta-shapley: 16,1 favours small coalitions, 1,16 large ones, and 1,1 gives Shapley values. Default: ${RANK_DEFAULTS.betaShape}.`,
    }),
});

export const alphaOptionsSchema = z.object({
  alpha: z
    .number()
    .gt(0)
    .lt(1)
    .optional()
    .meta({
      title: 'Alpha',
      value: 'A',
      description: `The accepted chance of a false finding. Default: ${RANK_DEFAULTS.alpha}.`,
    }),
});

export const certifyOptionsSchema = z.object({
  top: z.int().min(1).optional().meta({
    title: 'Top ranks',
    value: 'K',
    description: 'How many leading ranks to certify. Default: as many as can be, or 5 with the method lime.',
  }),
  signed: z.boolean().optional().meta({
    title: 'Signed ranks',
    description: 'Rank the features by value, and not by absolute value.',
  }),
  rule: z.enum(['all', 'neighbour', 'set']).optional().meta({
    title: 'Rank rule',
    description:
      'Whom a rank must beat: all lower features; only its neighbour, which is unsafe when errors differ; or all outside the top set, whose order stays open. Default: all.',
  }),
  planner: z.enum(['scaled', 'equal']).optional().meta({
    title: 'Sample planner',
    description:
      'How RankSHAP shares new samples between two close features: by their variances, or equally. Default: scaled.',
  }),
});

export const faithfulnessOptionsSchema = z.object({
  randomOrders: z
    .int()
    .min(2)
    .optional()
    .meta({
      title: 'Random orders',
      value: 'N',
      description: `The most random orders that an explanation's faithfulness is set beside. Default: ${RANK_DEFAULTS.randomOrders}.`,
    }),
  greedy: z.boolean().optional().meta({
    title: 'Greedy order',
    description:
      'Also score the order that always removes the feature whose loss lowers the prediction most.',
  }),
});

export const stabilityOptionsSchema = certifyOptionsSchema.extend(faithfulnessOptionsSchema.shape);
