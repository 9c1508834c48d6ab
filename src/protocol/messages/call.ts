/* What the library and the process of the command line that it starts say to each other. */

/** The one argument of a process that takes its command as a message. */
export const CALLED = '--called';

export interface Call {
  args: string[];
  /** Sources and options by their keys. They come as data, so that any name or list arrives unchanged. */
  fields: Record<string, unknown>;
}

/** The result itself goes to standard output. */
export type Answer =
  | { type: 'progress'; done: number; total: number }
  | { type: 'failed'; message: string; isBadInput: boolean };
