import type { Session } from './session';
import type { Studies } from './studies';

export const startDrift: (studies: Studies, files: string[]) => Promise<Session> = () =>
  Promise.reject(new Error('Not built.'));
