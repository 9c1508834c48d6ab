import * as z from 'zod';

export const interactionOptionsSchema = z.object({});
