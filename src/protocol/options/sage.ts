import * as z from 'zod';

export const SAGE_DEFAULTS = {
  /** Model rows in all, and fewer where a tree or empirical sampler takes longer than any model. */
  budget: 1_000_000,
  slowBudget: 200_000,
  /** Each draw picks its own background row, so a large background costs nothing more. */
  backgroundSize: 10_000,
  auditShare: 0.05,
};

export const sageOptionsSchema = z.object({
  independence: z.enum(['graph', 'partial-correlation']).optional().meta({
    title: 'Independence',
    description:
      'How d-SAGE finds the steps to skip. Default: graph, which is the given one, or else one learned from the data.',
  }),
  auditShare: z
    .number()
    .min(0)
    .max(1)
    .optional()
    .meta({
      title: 'Audit share',
      value: 'SHARE',
      description: `The share of its skipped steps that d-SAGE evaluates all the same, to check them. Default: ${SAGE_DEFAULTS.auditShare}.`,
    }),
  fallBack: z.boolean().optional().meta({
    title: 'Fall back',
    default: true,
    description: 'Whether d-SAGE gives full SAGE values when its audit fails. Default: yes.',
  }),
});
