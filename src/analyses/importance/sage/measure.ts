import type { Measurer } from '../method';

export const measureSage: Measurer = () => Promise.reject(new Error('Not built.'));
