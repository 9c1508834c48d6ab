import * as z from 'zod';
import { auditOptionsSchema } from './audit';
import { driftOptionsSchema } from './drift';
import { surrogateOptionsSchema } from './fastshap';
import {
  clusterOptionsSchema,
  gameOptionsSchema,
  learnOptionsSchema,
  significanceOptionsSchema,
} from './game';
import { importanceOptionsSchema } from './importance';
import { interactionOptionsSchema } from './interaction';
import {
  LEARNED_METHODS,
  learnedCommandOptionsSchema,
  learnedOptionsSchema,
  trainingOptionsSchema,
} from './learned';
import { LIME_METHODS, limeOptionsSchema } from './lime';
import { PIECES_DEFAULTS } from '../study/pieces-sources';
import { probeOptionsSchema } from './probe';
import { alphaOptionsSchema, BANZHAF_METHODS, banzhafOptionsSchema, stabilityOptionsSchema } from './rank';
import type { Sources } from '../study/sources';
import { valueOptionsSchema } from './value';

/*
 * Every option is declared once, here or in a file that this one gathers. The command line's flags, the study file's JSON schema,
 * the panel's settings form and the reference page are all made from these declarations.
 */

export const scaleSchema = z.enum(['output', 'logit']);
export const methodSchema = z.enum([
  'auto',
  'exact',
  'tree',
  'linear',
  'sampled',
  'kernel',
  'permutation',
  'owen',
  'importance',
  ...BANZHAF_METHODS,
  ...LIME_METHODS,
  ...LEARNED_METHODS,
]);
export type Scale = z.infer<typeof scaleSchema>;
export type Method = z.infer<typeof methodSchema>;

export const DEFAULTS = { seed: 0, backgroundSize: 100, budget: 200_000, tolerance: 0.01 };
/** For the games that draw absent features from a fitted distribution. Normal ones are cheap to fit. */
export const DRAWN_DEFAULTS = {
  backgroundSize: 2000,
  normalBackgroundSize: 10_000,
  budget: 60_000,
  tolerance: 0.05,
};

export const predictOptionsSchema = z.object({
  rows: z.string().optional().meta({
    title: 'Rows',
    value: 'LIST',
    description: 'Rows of the data, numbered from 0, such as 0,5,10-19. Default: all.',
  }),
  scale: scaleSchema.optional().meta({
    title: 'Scale',
    description:
      'The prediction (a probability for classifiers), or the log-odds or score behind it. ' +
      'Default: output, but explanations use the logit where only that is exact and fast.',
  }),
  seed: z
    .int()
    .min(0)
    .optional()
    .meta({
      title: 'Seed',
      value: 'N',
      description: `Fixes every random choice. Default: ${DEFAULTS.seed}.`,
    }),
});

/** What is explained, against what, and at what cost. */
export const questionOptionsSchema = predictOptionsSchema.extend({
  class: z.string().optional().meta({
    title: 'Class',
    value: 'NAME',
    description:
      "The class to explain, or one of a regression's several outputs. Default: the last or, for an image or a text, the likeliest.",
  }),

  method: methodSchema.optional().meta({
    title: 'Method',
    description:
      'How to compute the values. Default: auto, which is exact where it can be and samples otherwise.',
  }),
  budget: z
    .int()
    .min(1)
    .optional()
    .meta({
      title: 'Budget',
      value: 'N',
      description: `The most rows sent to the model for one explanation of one row. Default: ${DEFAULTS.budget} in the marginal game, or more if every background row needs it, and ${DRAWN_DEFAULTS.budget} in the others. For an image or a text, ${PIECES_DEFAULTS.budget}. An analysis of a whole table has its own default, and counts all rows together.`,
    }),
  tolerance: z
    .number()
    .min(0)
    .max(1)
    .optional()
    .meta({
      title: 'Tolerance',
      value: 'SHARE',
      description: `Sampling stops when the standard errors are this share of the values. Default: ${DEFAULTS.tolerance}, and a tenth of that when a budget is given. A result counts as converged at ${DEFAULTS.tolerance}, or at ${DRAWN_DEFAULTS.tolerance} outside the marginal game.`,
    }),
  backgroundSize: z
    .int()
    .min(1)
    .optional()
    .meta({
      title: 'Background size',
      value: 'N',
      description: `How many rows of the data to sample when there is no background file. Default: ${DEFAULTS.backgroundSize} in the marginal game, ${DRAWN_DEFAULTS.normalBackgroundSize} for the Gaussian and copula samplers and the surrogate game, else ${DRAWN_DEFAULTS.backgroundSize}.`,
    }),
});

/** What an analysis of a game takes, whatever its estimator. */
export const inquiryOptionsSchema = questionOptionsSchema
  .omit({ method: true })
  .extend({ ...gameOptionsSchema.shape, ...trainingOptionsSchema.shape, ...surrogateOptionsSchema.shape });

export const explainOptionsSchema = questionOptionsSchema.extend({
  ...gameOptionsSchema.shape,
  ...banzhafOptionsSchema.shape,
  ...limeOptionsSchema.shape,
  ...learnedOptionsSchema.shape,
});

/** The options of all analyses together, as a study holds them. */
export const optionsSchema = z.object({
  ...explainOptionsSchema.shape,
  ...significanceOptionsSchema.shape,
  ...clusterOptionsSchema.shape,
  ...learnOptionsSchema.shape,
  ...alphaOptionsSchema.shape,
  ...stabilityOptionsSchema.shape,
  ...interactionOptionsSchema.shape,
  ...importanceOptionsSchema.shape,
  ...driftOptionsSchema.shape,
  ...auditOptionsSchema.shape,
  ...probeOptionsSchema.shape,
  ...valueOptionsSchema.shape,
  ...learnedCommandOptionsSchema.shape,
});

export type Options = z.infer<typeof optionsSchema>;

/** All that an analysis needs. Its paths are ready to open. */
export interface Study extends Sources {
  options: Options;
  /** The graph as it stands in an editor, which counts instead of its file. It is never stored. */
  graphText?: string;
}
