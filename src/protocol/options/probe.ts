import * as z from 'zod';

export const PROBE_DEFAULTS = { mostChanges: 3, alternatives: 4, plausibility: 0.01 };

export const whatIfOptionsSchema = z.object({
  edits: z.record(z.string(), z.string()).optional().meta({
    title: 'Edits',
    flag: 'set',
    value: 'FEATURE=VALUE',
    description: 'A new value for one feature of the row. Nothing after the = makes it missing.',
  }),
});

export const counterfactualOptionsSchema = z.object({
  goal: z.string().optional().meta({
    title: 'Goal',
    value: 'VALUE',
    description:
      'The class, or the number, that a counterfactual must reach. Default: any other class, or the median prediction.',
  }),
  decisionThreshold: z.number().gt(0).lt(1).optional().meta({
    title: 'Decision threshold',
    value: 'P',
    description:
      "The probability at which a counterfactual's decision flips: that of the goal, or else of the class that is explained. Default: the likeliest class wins.",
  }),
  fixed: z.array(z.string()).optional().meta({
    title: 'Fixed features',
    value: 'A,B,C',
    description: 'Features that a counterfactual must leave as they are.',
  }),
  mostChanges: z
    .int()
    .min(1)
    .max(10)
    .optional()
    .meta({
      title: 'Most changes',
      value: 'N',
      description: `How many features one counterfactual may change. Default: ${PROBE_DEFAULTS.mostChanges}.`,
    }),
  alternatives: z
    .int()
    .min(1)
    .max(20)
    .optional()
    .meta({
      title: 'Alternatives',
      value: 'N',
      description: `How many counterfactuals to look for. Default: ${PROBE_DEFAULTS.alternatives}.`,
    }),
  plausibility: z
    .number()
    .min(0)
    .max(1)
    .optional()
    .meta({
      title: 'Plausibility',
      value: 'SHARE',
      description: `The least share of real rows that must be as unusual as a counterfactual. Default: ${PROBE_DEFAULTS.plausibility}, or the row's own if that is less.`,
    }),
});

export const dependenceOptionsSchema = z.object({
  feature: z.string().optional().meta({
    title: 'Feature to vary',
    value: 'NAME',
    description:
      'The feature whose partial dependence is shown. Default: the one that moves predictions most.',
  }),
  centred: z.boolean().optional().meta({
    title: 'Centred curves',
    description: 'Whether to start every curve of a partial dependence at zero.',
  }),
});

export const comparisonOptionsSchema = z.object({
  cohort: z.string().optional().meta({
    title: 'Cohort',
    value: 'CONDITION',
    description: 'The rows to compare, such as "region = north" or "age >= 50 and income < 30000".',
  }),
  otherCohort: z.string().optional().meta({
    title: 'Other cohort',
    value: 'CONDITION',
    description: 'The rows to compare the cohort with. Default: all others.',
  }),
  otherFeatures: z.array(z.string()).min(1).optional().meta({
    title: 'Features of the other model',
    value: 'A,B,C',
    description: 'Column order for the other model, if its inputs are unnamed. Default: as for the model.',
  }),
});

export const probeOptionsSchema = z.object({
  ...whatIfOptionsSchema.shape,
  ...counterfactualOptionsSchema.shape,
  ...dependenceOptionsSchema.shape,
  ...comparisonOptionsSchema.shape,
});
