import * as z from 'zod';

export const LIME_METHODS = [] as const;

export const limeOptionsSchema = z.object({});
