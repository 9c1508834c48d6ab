import * as z from 'zod';

export const WARM_START_DEFAULTS = { refit: 'boosting', patience: 10, splitNoise: 0 } as const;

const refitSchema = z.enum(['boosting', 'kernel', 'stopping-time', 'single-step', 'network']);
export type RefitMethod = z.infer<typeof refitSchema>;

export const warmStartOptionsSchema = z.object({
  refit: refitSchema.optional().meta({
    title: 'Refit',
    description:
      'How a warm start trains on: by boosting; along a fixed kernel, stopped by patience or at the theoretical stopping time; by one large step along it; or by training the weights of a feed-forward network. Default: boosting.',
  }),
  patience: z
    .int()
    .min(1)
    .optional()
    .meta({
      title: 'Patience',
      value: 'N',
      description: `How many rounds refitting goes on without doing better on the validation rows. Default: ${WARM_START_DEFAULTS.patience}.`,
    }),
  splitNoise: z.number().min(0).optional().meta({
    title: 'Split noise',
    value: 'BETA',
    description:
      "For a warm start by boosting: the scale of the noise on each split's gain per row. Default: 0, which takes the best split.",
  }),
});
