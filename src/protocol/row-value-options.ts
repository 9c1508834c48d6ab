import * as z from 'zod';

export const rowValueOptionsSchema = z.object({});
