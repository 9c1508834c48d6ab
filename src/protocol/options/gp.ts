import * as z from 'zod';

export const GP_METHODS = ['gp-shap', 'bayes-shap', 'bayes-gp-shap', 'shapley-prior'] as const;
export type GpMethod = (typeof GP_METHODS)[number];
/** Those that explain the fitted process itself. */
export type ProcessMethod = Exclude<GpMethod, 'shapley-prior'>;

export function isGpMethod(method: string | undefined): method is GpMethod {
  return GP_METHODS.some((known) => known === method);
}

export const GP_GAMES = ['marginal', 'conditional'] as const;

export const GP_DEFAULTS = { inducingPoints: 300, coalitions: 1024, rows: 100 };

/** What `explain` takes too. */
export const gpOptionsSchema = z.object({
  inducingPoints: z
    .int()
    .min(1)
    .max(2000)
    .optional()
    .meta({
      title: 'Inducing points',
      value: 'N',
      description: `How many rows a Gaussian process is summed up by. With no more rows than this, it is exact. Default: ${GP_DEFAULTS.inducingPoints}.`,
    }),
  coalitions: z
    .int()
    .min(1)
    .max(65_536)
    .optional()
    .meta({
      title: 'Coalitions',
      value: 'N',
      description: `The most coalitions for BayesSHAP, and for a Gaussian process's conditional game. If there are more, they are sampled, at least six for each feature. Default: ${GP_DEFAULTS.coalitions}.`,
    }),
  pinned: z.boolean().optional().meta({
    title: 'Pinned',
    default: true,
    description:
      "Whether to make a Gaussian process's conditional values add up to its prediction less the baseline. Unpinned, their intervals shrink far from the data. Default: yes.",
  }),
});

/** What only its own commands take. */
export const gpCommandOptionsSchema = z.object({
  otherRow: z.int().min(0).optional().meta({
    title: 'Other row',
    value: 'N',
    description: "A row whose attributions under the Gaussian process are compared with the first row's.",
  }),
  shiftFeature: z.string().optional().meta({
    title: 'Shift feature',
    value: 'NAME',
    description:
      "The feature that splits the rows in two for a Gaussian process's shift check. Default: the most important one.",
  }),
});

/** What the panel's view chooses without changing the study. */
export const gpWishSchema = z.object({
  method: z.enum(GP_METHODS).optional(),
  ...gpCommandOptionsSchema.shape,
});
export type GpWish = z.infer<typeof gpWishSchema>;
