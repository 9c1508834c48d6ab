import * as z from 'zod';

export const driftOptionsSchema = z.object({});
