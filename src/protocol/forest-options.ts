import * as z from 'zod';

export const forestOptionsSchema = z.object({});
