import { ruleOptionsSchema } from '../../../protocol/rule-options';
import { type Analysis, SAMPLE } from '../../analysis';

export const VALUE_RULES: Analysis = {
  description: '',
  options: ruleOptionsSchema,
  example: SAMPLE,
  run: () => Promise.reject(new Error('Not built.')),
};
