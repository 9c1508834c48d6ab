import { driftOptionsSchema } from '../../protocol/drift-options';
import { type Analysis, SAMPLE } from '../analysis';

export const DRIFT: Analysis = {
  description: '',
  options: driftOptionsSchema,
  example: SAMPLE,
  run: () => Promise.reject(new Error('Not built.')),
};
