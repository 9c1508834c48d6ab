import * as z from 'zod';

export const clientOptionsSchema = z.object({});
