import type { Measurer } from '../method';
import { measureElimination } from './elimination';
import { measureOutOfBag } from './out-of-bag';
import { measurePermutation } from './permutation';

export const measureByForest: Measurer = (assignment) => {
  if (assignment.method === 'permutation') return measurePermutation(assignment);
  return assignment.method === 'elimination' ? measureElimination(assignment) : measureOutOfBag(assignment);
};
