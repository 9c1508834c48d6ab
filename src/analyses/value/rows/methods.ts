import type { ValueMethod } from '../../../protocol/options/row-value';
import { valueByThresholding } from '../thresholding/measure';
import { valueByNeighbours } from './knn';
import type { Valuer } from './method';
import { valueByLeavingOut, valueByPermutations } from './refitting';

export const VALUERS: Record<ValueMethod, Valuer> = {
  knn: valueByNeighbours,
  permutation: valueByPermutations,
  truncated: valueByPermutations,
  'leave-one-out': valueByLeavingOut,
  thresholding: valueByThresholding,
};
