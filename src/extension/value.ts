import type { Session } from './session';
import type { Studies } from './studies';

export const startValuing: (studies: Studies, file: string | undefined) => Promise<Session> = () =>
  Promise.reject(new Error('Not built.'));

export const writeCleanedCopy: (session: Session, wish?: unknown) => Promise<void> = () =>
  Promise.reject(new Error('Not built.'));

export const showTrainingRow: (session: Session, row: number) => Promise<void> = () =>
  Promise.reject(new Error('Not built.'));
