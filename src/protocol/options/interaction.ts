import * as z from 'zod';

export const interactionIndexSchema = z.enum(['sii', 'k-sii', 'sti', 'fsi', 'banzhaf']);
export type InteractionIndex = z.infer<typeof interactionIndexSchema>;

export const INTERACTION_DEFAULTS = { order: 2, index: 'sii' } as const;

export const interactionOptionsSchema = z.object({
  order: z
    .int()
    .min(1)
    .optional()
    .meta({
      title: 'Interaction order',
      value: 'K',
      description: `The most features in one interaction. Default: ${INTERACTION_DEFAULTS.order}.`,
    }),
  index: interactionIndexSchema.optional().meta({
    title: 'Interaction index',
    description: `How interactions are measured. Those of k-sii, sti and fsi add up to prediction less baseline. Default: ${INTERACTION_DEFAULTS.index}.`,
  }),
  allIndices: z.boolean().optional().meta({
    title: 'All indices',
    description: 'Also give every other interaction index, from the same model rows.',
  }),
  coalitionSizes: z.enum(['pairs', 'uniform']).optional().meta({
    title: 'Coalition sizes',
    description:
      'How sampled interactions spread the budget over sizes. Default: pairs at order 2, except for fsi and banzhaf; else uniform.',
  }),
  warmUp: z.boolean().optional().meta({
    title: 'Warm-up',
    description:
      'Spend a model row on every stratum of every interaction before sampling, so that none is empty.',
  }),
  boundError: z.number().gt(0).optional().meta({
    title: 'Error to bound',
    value: 'SIZE',
    description:
      "Give Chebyshev's and Hoeffding's bounds on the chance that a sampled interaction errs by this much.",
  }),
});
