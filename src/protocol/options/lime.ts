import * as z from 'zod';

export const LIME_METHODS = [
  'lime',
  'glime-binomial',
  'glime-gaussian',
  'glime-laplace',
  'glime-uniform',
  'glime-auto',
  'smoothgrad',
  'gradient',
  'dlime',
  'alime',
] as const;
export type LimeMethod = (typeof LIME_METHODS)[number];

export const isLimeMethod = (method: string): method is LimeMethod =>
  LIME_METHODS.some((name) => name === method);

export const LIME_DEFAULTS = { maskWidth: 1, noiseWidth: 0.5, gradientStep: 0.01, radius: 1, rowClusters: 2 };

const normSchema = z.enum(['l1', 'l2', 'max']);
export type Norm = z.infer<typeof normSchema>;

export const limeOptionsSchema = z.object({
  kernelWidth: z
    .number()
    .gt(0)
    .optional()
    .meta({
      title: 'Kernel width',
      value: 'SIGMA',
      description: `How far LIME and GLIME look from the row. Default: ${LIME_DEFAULTS.maskWidth} for masks, ${LIME_DEFAULTS.noiseWidth} standard deviations for noise, and ${LIME_DEFAULTS.gradientStep} for the gradient.`,
    }),
  maskedFeatures: z.number().gt(0).optional().meta({
    title: 'Masked features',
    value: 'N',
    description:
      'Sets the kernel width of LIME and GLIME-Binomial by how many features are masked on average.',
  }),
  radius: z
    .number()
    .gt(0)
    .optional()
    .meta({
      title: 'Radius',
      value: 'R',
      description: `The method glime-auto picks the noise and width most faithful within this many standard deviations. Default: ${LIME_DEFAULTS.radius}.`,
    }),
  radiusNorm: normSchema.optional().meta({
    title: 'Norm of the radius',
    description: 'How distance from the row is measured. Default: l2.',
  }),
  ridge: z.number().min(0).optional().meta({
    title: 'Ridge',
    value: 'PENALTY',
    description: "The penalty on a local surrogate's coefficients. Default: 1 for LIME, else 0.",
  }),
  surrogateLoss: z.enum(['squared', 'huber']).optional().meta({
    title: 'Surrogate loss',
    description: 'The loss that a local surrogate minimises. Default: squared.',
  }),
  lassoFeatures: z.int().min(1).optional().meta({
    title: 'Lasso features',
    value: 'N',
    description: 'Fit a local surrogate to only the first N features of the lasso path. Default: all.',
  }),
  rowClusters: z
    .int()
    .min(1)
    .optional()
    .meta({
      title: 'Row clusters',
      value: 'N',
      description: `How many clusters DLIME divides the background into. Default: ${LIME_DEFAULTS.rowClusters}.`,
    }),
});
