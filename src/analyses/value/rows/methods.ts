import type { ValueMethod } from '../../../protocol/row-value-options';
import { valueByThresholding } from '../thresholding/measure';
import type { Valuer } from './method';

const notBuilt: Valuer = () => Promise.reject(new Error('Not built.'));

export const VALUERS: Record<ValueMethod, Valuer> = {
  knn: notBuilt,
  permutation: notBuilt,
  truncated: notBuilt,
  'leave-one-out': notBuilt,
  thresholding: valueByThresholding,
};
