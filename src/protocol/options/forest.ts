import * as z from 'zod';

export const FOREST_DEFAULTS = { mostTrees: 300, leastTrees: 50, blockSize: 10 };

export const forestOptionsSchema = z.object({
  fitTo: z.enum(['labels', 'predictions']).optional().meta({
    title: 'Fit the forest to',
    description:
      "For the forest's importances: labels explain the data, and predictions explain the model. Default: labels, if there is a target.",
  }),
  trees: z
    .int()
    .min(20)
    .max(100_000)
    .optional()
    .meta({
      title: 'Trees',
      value: 'N',
      description: `How many trees the forest has. Default: ${FOREST_DEFAULTS.mostTrees}, or down to ${FOREST_DEFAULTS.leastTrees} for large tables and for elimination.`,
    }),
  blockSize: z
    .int()
    .min(1)
    .optional()
    .meta({
      title: 'Block size',
      value: 'N',
      description: `For ishwaran-kogalur: how many trees its blocked variant averages before scoring. Default: ${FOREST_DEFAULTS.blockSize}.`,
    }),
});
