import * as z from 'zod';
import { GP_METHODS } from './gp';
import { KL_METHODS } from './kl';
import { LIME_METHODS } from './lime';
import { BANZHAF_METHODS } from './rank';

export const ACQUIRE_DEFAULTS = { context: 4, mostFeatures: 20, openings: [1, 2, 3] };

const policySchema = z.enum(['transformer', 'mlp']);
export type PolicyName = z.infer<typeof policySchema>;

const teacherSchema = z.enum([
  'auto',
  'exact',
  'tree',
  'linear',
  'sampled',
  'kernel',
  'permutation',
  ...BANZHAF_METHODS,
  ...LIME_METHODS,
  'fastshap',
  ...KL_METHODS,
  'harsanyinet',
  ...GP_METHODS,
]);

/** Those that need nothing but a game of present and absent pieces. */
export const IMAGE_TEACHERS: z.infer<typeof teacherSchema>[] = [
  'auto',
  'fastshap',
  'exact',
  'sampled',
  'kernel',
  'permutation',
  'banzhaf',
  'glime-binomial',
];

/** What only its own commands take. */
export const acquireCommandOptionsSchema = z.object({
  policy: policySchema.optional().meta({
    title: 'Policy',
    description:
      'The network that chooses the next feature. The mlp sees only the present step, and trains several times faster. Default: transformer.',
  }),
  teacher: teacherSchema.optional().meta({
    title: 'Teacher',
    description:
      "The method whose attributions rank each row's features for the policy to learn. Default: auto, which for images is fastshap.",
  }),
  context: z
    .int()
    .min(1)
    .max(16)
    .optional()
    .meta({
      title: 'Context',
      value: 'N',
      description: `How many of the latest steps the transformer reads. Default: ${ACQUIRE_DEFAULTS.context}.`,
    }),
  opening: z.int().min(1).optional().meta({
    title: 'Opening features',
    value: 'N',
    description:
      'How many features every case starts with, before the policy chooses. Default: the best of 1, 2 and 3 on validation rows.',
  }),
  mostFeatures: z
    .int()
    .min(2)
    .optional()
    .meta({
      title: 'Most features',
      value: 'N',
      description: `The most features to measure for one case. Default: ${ACQUIRE_DEFAULTS.mostFeatures}.`,
    }),
  costs: z.record(z.string(), z.coerce.number().positive()).optional().meta({
    title: 'Costs',
    flag: 'cost',
    value: 'FEATURE=COST',
    description: "What it costs to measure a feature. The teacher's scores are divided by it. Default: 1.",
  }),
  mostCost: z.number().positive().optional().meta({
    title: 'Most cost',
    value: 'COST',
    description:
      'The most to spend on one case. Features that no longer fit are passed over. Default: no limit.',
  }),
  confidence: z.number().gt(0).lt(1).optional().meta({
    title: 'Stop at confidence',
    value: 'P',
    description:
      "Stop measuring once the likeliest class has this calibrated probability or, in a regression, once this share of the target's variance is gone. Default: never.",
  }),
  known: z.record(z.string(), z.string()).optional().meta({
    title: 'Known values',
    value: 'FEATURE=VALUE',
    description:
      'A value of a new case, for which the next feature is named. Nothing after the = is a missing value.',
  }),
});
