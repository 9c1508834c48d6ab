import * as z from 'zod';

export const FASTSHAP_GAMES = ['marginal', 'surrogate'] as const;
export type FastShapGame = (typeof FASTSHAP_GAMES)[number];

export function isFastShapGame(game: string): game is FastShapGame {
  return FASTSHAP_GAMES.some((known) => known === game);
}

export const FASTSHAP_DEFAULTS = { epochs: 48, trainingCoalitions: 32 };

export const surrogateOptionsSchema = z.object({
  appendMask: z.boolean().optional().meta({
    title: 'Append the mask',
    default: true,
    description:
      'Whether to tell the surrogate which features are absent. Untold, it takes an absent number for an average one. Default: yes.',
  }),
});

/** What `explain` takes too. */
export const fastshapOptionsSchema = surrogateOptionsSchema.extend({
  trainingCoalitions: z
    .int()
    .min(1)
    .max(512)
    .optional()
    .meta({
      title: 'Training coalitions',
      value: 'N',
      description: `How many coalitions FastSHAP sees of each training row. Default: ${FASTSHAP_DEFAULTS.trainingCoalitions}.`,
    }),
  paired: z.boolean().optional().meta({
    title: 'Paired coalitions',
    default: true,
    description:
      'Whether to show FastSHAP each coalition with its complement. Pairs are less noisy. Default: yes.',
  }),
  efficiencyPenalty: z.number().min(0).max(1000).optional().meta({
    title: 'Efficiency penalty',
    value: 'WEIGHT',
    description:
      "The weight in FastSHAP's loss of the squared gap between the raw values and their total. They are made to add up in any case. Default: 0.",
  }),
});

/** What only its own commands take. */
export const fastshapCommandOptionsSchema = z.object({
  sweeps: z.boolean().optional().meta({
    title: 'Sweeps',
    description:
      'Also train a surrogate or FastSHAP again with other seeds and budgets, and compare the results. This takes minutes.',
  }),
});
