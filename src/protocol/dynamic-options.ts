import * as z from 'zod';

export const dynamicOptionsSchema = z.object({});
