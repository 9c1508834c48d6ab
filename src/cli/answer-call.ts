import { setImmediate as nextTurn } from 'node:timers/promises';
import { CommanderError } from 'commander';
import type { Job } from '../analyses/job';
import type { Answer, Call } from '../protocol/messages/call';
import { InputError, messageOf } from '../protocol/errors';
import { throttle } from '../protocol/throttle';
import { endWithParent } from './lifeline';
import { execute } from './program';

/** How often the caller is told of progress, and how often its absence is looked for. */
const INTERVAL_MS = 100;

const send = (answer: Answer): Promise<unknown> => new Promise((sent) => process.send?.(answer, sent));

/** Runs one command for the library, which started this process. */
export async function answerCall({ args, fields }: Call): Promise<void> {
  endWithParent();
  process.channel?.unref();

  const [mayPause, mayReport] = [throttle(INTERVAL_MS), throttle(INTERVAL_MS)];
  const job: Job = {
    checkpoint: () => (mayPause() ? nextTurn() : Promise.resolve()),
    progress: (done, total) => void (mayReport() && send({ type: 'progress', done, total })),
  };
  try {
    await execute(args, process, { fields, job });
  } catch (error) {
    const isBadInput = error instanceof InputError || error instanceof CommanderError;
    const message = !isBadInput && error instanceof Error ? String(error.stack) : messageOf(error);
    await send({ type: 'failed', message: message.replace(/^error: /, ''), isBadInput });
  }
}
