/** A fault in what the user gave us. The message names the file, the cause and the remedy. */
export class InputError extends Error {
  override name = 'InputError';
}

/** Thrown inside a job once it has been cancelled. */
export class Cancelled extends Error {
  override name = 'Cancelled';

  constructor() {
    super('Cancelled.');
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
