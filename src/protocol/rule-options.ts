import * as z from 'zod';

export const ruleOptionsSchema = z.object({});
