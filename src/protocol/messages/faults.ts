/** What the extension host and the worker both know about faults. */

/** Starts a line of the worker's output that tells of a silent model. A stuck worker can send no message. */
export const STALL_MARK = 'attrix-stall: ';

export const LESS_MEMORY = 'Try fewer rows, a smaller background or a smaller table.';

/** Whether a request for memory was refused, which a process survives unless it is the heap that is full. */
export function isMemoryRefused(error: unknown): boolean {
  const refusal = /allocation failed|failed to allocate|could not allocate|out of memory/i;
  return error instanceof RangeError && refusal.test(error.message);
}
