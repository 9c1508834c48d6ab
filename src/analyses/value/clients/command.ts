import { clientOptionsSchema } from '../../../protocol/client-options';
import { type Analysis, SAMPLE } from '../../analysis';

export const VALUE_CLIENTS: Analysis = {
  description: '',
  options: clientOptionsSchema,
  example: SAMPLE,
  run: () => Promise.reject(new Error('Not built.')),
};
