import * as z from 'zod';

export const BANZHAF_METHODS = [] as const;

export const banzhafOptionsSchema = z.object({});

export const alphaOptionsSchema = z.object({
  alpha: z.number().gt(0).lt(1).optional().meta({
    title: 'Alpha',
    value: 'A',
    description: 'The accepted chance of a false finding. Default: 0.05.',
  }),
});

export const stabilityOptionsSchema = z.object({});
