import type { Measurer } from '../method';

export const measureByForest: Measurer = () => Promise.reject(new Error('Not built.'));
