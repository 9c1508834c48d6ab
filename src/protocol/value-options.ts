import * as z from 'zod';
import { clientOptionsSchema } from './client-options';
import { dynamicOptionsSchema } from './dynamic-options';
import { rowValueOptionsSchema } from './row-value-options';
import { ruleOptionsSchema } from './rule-options';

/** The options for valuing rows, rules and clients. */
export const valueOptionsSchema = z.object({
  ...rowValueOptionsSchema.shape,
  ...dynamicOptionsSchema.shape,
  ...ruleOptionsSchema.shape,
  ...clientOptionsSchema.shape,
});
