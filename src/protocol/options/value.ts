import * as z from 'zod';
import { clientOptionsSchema } from './client';
import { dynamicOptionsSchema } from './dynamic';
import { rowValueOptionsSchema } from './row-value';
import { ruleOptionsSchema } from './rule';

/** The options for valuing rows, rules and clients. */
export const valueOptionsSchema = z.object({
  ...rowValueOptionsSchema.shape,
  ...dynamicOptionsSchema.shape,
  ...ruleOptionsSchema.shape,
  ...clientOptionsSchema.shape,
});
