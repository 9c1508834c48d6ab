import * as z from 'zod';

export const auditOptionsSchema = z.object({});
