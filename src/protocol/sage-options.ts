import * as z from 'zod';

export const sageOptionsSchema = z.object({});
