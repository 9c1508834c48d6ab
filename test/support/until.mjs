import { setTimeout as sleep } from 'node:timers/promises';

export const TIMEOUT = 60_000;

/** Polls until `check` gives something truthy, and returns that. */
export async function until(what, check, timeout = TIMEOUT) {
  for (const end = Date.now() + timeout; Date.now() < end; await sleep(100)) {
    const value = await check();
    if (value) return value;
  }
  throw new Error(`Timed out after ${timeout} ms waiting for ${what}`);
}
