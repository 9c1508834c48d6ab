import * as z from 'zod';

export const probeOptionsSchema = z.object({});
