import type { Measurer } from '../method';

export const measureByRefitting: Measurer = () => Promise.reject(new Error('Not built.'));
