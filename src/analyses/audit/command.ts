import { auditOptionsSchema } from '../../protocol/audit-options';
import { type Analysis, SAMPLE } from '../analysis';

export const AUDIT: Analysis = {
  description: '',
  options: auditOptionsSchema,
  example: SAMPLE,
  run: () => Promise.reject(new Error('Not built.')),
};
