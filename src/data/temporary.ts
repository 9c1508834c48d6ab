/** The hidden files in which new content waits, and how none of them is left behind for long. */
import { createHash, randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { readdir, rm, stat } from 'node:fs/promises';
import { hostname } from 'node:os';
import { basename, join } from 'node:path';

const ANY = /^\.attrix-[0-9a-f-]+\.tmp$/;
const DAY_MS = 86_400_000;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** The same for all that this machine writes to one name. A process number means nothing on another. */
function prefixFor(target: string): string {
  const digest = createHash('sha256')
    .update(`${hostname()}/${basename(target)}`)
    .digest('hex');
  return `.attrix-${digest.slice(0, 12)}-`;
}

export function temporaryFor(target: string, folder: string): string {
  return join(folder, `${prefixFor(target)}${process.pid}-${randomBytes(6).toString('hex')}.tmp`);
}

/** Removes what a killed process left of `target`, and what anyone left more than a day ago. */
export async function sweep(target: string, folder: string): Promise<void> {
  const prefix = prefixFor(target);
  for (const name of await readdir(folder).catch(() => [])) {
    if (!ANY.test(name)) continue;
    const file = join(folder, name);
    const isOrphan = name.startsWith(prefix) && !isRunning(parseInt(name.slice(prefix.length)));
    const writtenAt = (await stat(file).catch(() => undefined))?.mtimeMs ?? Infinity;
    if (isOrphan || Date.now() - writtenAt > DAY_MS) await rm(file, { force: true }).catch(() => undefined);
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

const unfinished = new Set<string>();

/** Signals are heard only meanwhile, because a listener would keep Ctrl+C from ending a busy process. */
export async function removedOnSignal(file: string, write: () => Promise<void>): Promise<void> {
  if (unfinished.size === 0) for (const signal of SIGNALS) process.on(signal, giveUp);
  unfinished.add(file);
  try {
    await write();
  } finally {
    unfinished.delete(file);
    if (unfinished.size === 0) for (const signal of SIGNALS) process.off(signal, giveUp);
  }
}

function giveUp(signal: NodeJS.Signals): void {
  // A program that uses Attrix as a library may have its own plans.
  if (process.listenerCount(signal) > 1) return;
  for (const file of unfinished) rmSync(file, { force: true });
  process.off(signal, giveUp).kill(process.pid, signal);
}
