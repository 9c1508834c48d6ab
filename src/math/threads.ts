import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { InputError } from '../protocol/errors';

/** Each thread has a heap of its own, and with more than this many the serial work dominates. */
const USUAL_MOST_THREADS = 8;
const MOST_THREADS = 256;
/** An idle thread never collects its garbage, so it is ended. */
const IDLE_MS = 10_000;

/** Tests and benchmarks run from two folders below the project's root, and use the built script. */
const SCRIPT = path.join(__dirname, path.basename(__dirname) === 'dist' ? '.' : '../../dist', 'thread.js');

const threads = new Set<Worker>();
let borrowers = 0;
let idleTimer: NodeJS.Timeout | undefined;

/** How many threads may compute at once, the calling one included. */
export function threadCount(): number {
  const wanted = process.env.ATTRIX_THREADS?.trim();
  if (!wanted) return Math.min(USUAL_MOST_THREADS, availableParallelism());
  if (/^\d+$/.test(wanted) && +wanted >= 1 && +wanted <= MOST_THREADS) return +wanted;
  throw new InputError(
    `ATTRIX_THREADS is "${wanted}". Set it to a whole number from 1 to ${MOST_THREADS}, or unset it.`,
  );
}

/** Up to `most` threads besides this one, started if need be. `giveBack` must follow. */
export function borrow(most: number): Worker[] {
  const count = Math.min(most, threadCount() - 1);
  while (threads.size < count && existsSync(SCRIPT)) threads.add(start());
  borrowers++;
  clearTimeout(idleTimer);
  return [...threads].slice(0, count);
}

export function giveBack(): void {
  if (--borrowers === 0) idleTimer = setTimeout(() => void endThreads(), IDLE_MS).unref();
}

export async function endThreads(): Promise<void> {
  const ending = [...threads].map((thread) => thread.terminate());
  threads.clear();
  await Promise.all(ending);
}

function start(): Worker {
  const thread = new Worker(SCRIPT, { execArgv: [] });
  // The caller redoes the task of a thread that fails, and so meets the error itself if the task caused it.
  const forget = (): boolean => threads.delete(thread);
  thread.on('error', forget).on('exit', forget).unref();
  return thread;
}
