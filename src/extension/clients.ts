import type { Session } from './session';

export const chooseClientModels: (session: Session) => Promise<void> = () =>
  Promise.reject(new Error('Not built.'));
