import * as z from 'zod';

export const warmStartOptionsSchema = z.object({});
