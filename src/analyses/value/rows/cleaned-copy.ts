import type { CleanedCopyOrder } from '../../../protocol/row-values';
import type { Job } from '../../job';
import type { Loader } from '../../loader';

export const writeCleanedCopy: (order: CleanedCopyOrder, loader: Loader, job: Job) => Promise<void> = () =>
  Promise.reject(new Error('Not built.'));
