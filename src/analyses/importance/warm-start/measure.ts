import type { Measurer } from '../method';
import { measureDropout } from './dropout';
import { measureRetraining } from './retraining';
import { measureShapley } from './shapley';
import { measureWarmStart } from './warm-start';

export const measureByRefitting: Measurer = (assignment) => {
  if (assignment.method === 'dropout') return measureDropout(assignment);
  if (assignment.method === 'retraining') return measureRetraining(assignment);
  return assignment.method === 'warm-start' ? measureWarmStart(assignment) : measureShapley(assignment);
};
