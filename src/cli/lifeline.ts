import { Worker } from 'node:worker_threads';

const WATCH = `
  const parent = require('node:worker_threads').workerData;
  setInterval(() => process.ppid === parent || process.kill(process.pid, 'SIGKILL'), 500);`;

/** Ends this process when the one that forked it ends, since nobody then waits for the answers. */
export function endWithParent(): void {
  process.on('disconnect', () => process.exit());
  // Windows ends a process's children with it.
  if (process.platform === 'win32') return;
  // A long computation keeps that event from being heard, so another thread watches too.
  new Worker(WATCH, { eval: true, workerData: process.ppid }).on('error', console.error).unref();
}
