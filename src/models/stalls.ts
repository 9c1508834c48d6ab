import { Worker } from 'node:worker_threads';

const USUAL_PATIENCE_SECONDS = 30;

/** A model in ONNX Runtime holds the main thread, so the clock runs on another, which writes by itself. */
const CLOCK = `
  const { writeSync } = require('node:fs');
  const timers = new Map();
  require('node:worker_threads').parentPort.on('message', ({ id, descriptor, line, milliseconds }) => {
    clearTimeout(timers.get(id));
    timers.delete(id);
    if (line !== undefined) timers.set(id, setTimeout(() => writeSync(descriptor, line), milliseconds));
  });`;

/** Where the news of a silent model is written, and how it is worded there. */
export interface StallOutlet {
  descriptor: number;
  lineOf(sentence: string): string;
}

let outlet: StallOutlet | undefined;
let clock: Worker | undefined;
let lastId = 0;

export function reportStallsTo(chosen: StallOutlet): void {
  outlet = chosen;
}

/** Runs a call that may never end. A slow model cannot be told from one that hangs, so this only says so. */
export async function noticingStall<Value>(name: string, call: () => Promise<Value>): Promise<Value> {
  if (!outlet) return call();
  const given = Number(process.env.ATTRIX_PATIENCE);
  const seconds = given > 0 ? Math.min(given, 1e6) : USUAL_PATIENCE_SECONDS;
  const line = outlet.lineOf(`${name} has not answered for ${seconds} s. It may be stuck, or only slow.`);
  const id = ++lastId;
  clock ??= startClock();
  clock.postMessage({ id, descriptor: outlet.descriptor, line, milliseconds: 1000 * seconds });
  try {
    return await call();
  } finally {
    clock.postMessage({ id });
  }
}

function startClock(): Worker {
  // It fails only if nobody reads what it writes.
  const thread = new Worker(CLOCK, { eval: true }).on('error', () => undefined);
  thread.unref();
  return thread;
}
