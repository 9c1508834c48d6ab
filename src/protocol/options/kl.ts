import * as z from 'zod';

export const KL_METHODS = ['shap-kl', 'fastshap-kl'] as const;
export const KL_UNIT = 'nats';
export const INCLUSION_DEFAULTS = { rows: 300, budget: 5000 };

export function isKlMethod(method: string | undefined): boolean {
  return KL_METHODS.some((known) => known === method);
}

export const inclusionOptionsSchema = z.object({
  inclusionRows: z
    .int()
    .min(10)
    .optional()
    .meta({
      title: 'Inclusion rows',
      value: 'N',
      description: `The most labelled rows that inclusion curves are drawn from. Default: ${INCLUSION_DEFAULTS.rows}.`,
    }),
});
