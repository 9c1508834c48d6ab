import { rowValueOptionsSchema } from '../../../protocol/row-value-options';
import { type Analysis, SAMPLE } from '../../analysis';

export const VALUE_ROWS: Analysis = {
  description: '',
  options: rowValueOptionsSchema,
  example: SAMPLE,
  run: () => Promise.reject(new Error('Not built.')),
};
