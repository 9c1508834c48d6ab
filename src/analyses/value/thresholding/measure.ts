import type { Valuer } from '../rows/method';

export const valueByThresholding: Valuer = () => Promise.reject(new Error('Not built.'));
