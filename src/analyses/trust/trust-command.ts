import { inquiryOptionsSchema } from '../../protocol/options';
import type { Analysis } from '../analysis';

export const TRUST: Analysis = {
  description: '',
  options: inquiryOptionsSchema,
  example: '',
  run: () => Promise.reject(new Error('Not built.')),
};
