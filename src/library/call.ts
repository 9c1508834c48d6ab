import { fork } from 'node:child_process';
import path from 'node:path';
import { type Answer, type Call, CALLED } from '../protocol/messages/call';
import { InputError } from '../protocol/errors';
import { listOf } from '../protocol/words';
import type { Result, RunOptions } from './types';

const FLAGS = ['out', 'python', 'explainers', 'shard'] as const;
const RUN_OPTIONS: string[] = ['signal', 'onProgress', ...FLAGS];

/** How much of the last output goes into the message about a crash. */
const LAST_WORDS = 1500;

/**
 * Runs a command in a process of its own. So it never holds up the caller's event loop, can be stopped at
 * any moment, and does not load ONNX Runtime beside a copy that the caller may have.
 */
export async function call(
  words: string[],
  files: string[],
  fields: Call['fields'],
  options: RunOptions = {},
): Promise<Result> {
  const unknown = Object.keys(options).filter((key) => !RUN_OPTIONS.includes(key));
  if (unknown.length > 0)
    throw new InputError(`There is no run option ${listOf(unknown)}. Choose among ${listOf(RUN_OPTIONS)}.`);
  options.signal?.throwIfAborted();
  const flags = FLAGS.flatMap((flag) => (options[flag] === undefined ? [] : `--${flag}=${options[flag]}`));
  const output = await converse({ args: [...words, '--json', ...flags, '--', ...files], fields }, options);
  return JSON.parse(output) as Result;
}

async function converse(asked: Call, { signal, onProgress }: RunOptions): Promise<string> {
  const child = fork(path.join(__dirname, 'cli.js'), [CALLED], {
    execArgv: [],
    serialization: 'advanced',
    stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
  });
  const output: Buffer[] = [];
  let lastWords = '';
  let failure: { error: unknown } | undefined;
  const stop = (error: unknown): void => {
    failure ??= { error };
    child.kill();
  };
  const abort = (): void => stop(signal?.reason);
  const attempt = (act: () => void): void => {
    try {
      act();
    } catch (error) {
      stop(error);
    }
  };

  signal?.addEventListener('abort', abort);
  child.stdout?.on('data', (chunk: Buffer) => output.push(chunk));
  child.stderr?.on('data', (chunk) => (lastWords = (lastWords + String(chunk)).slice(-LAST_WORDS)));
  child.on('error', stop);
  child.on('message', (answer: Answer) => {
    if (failure) return;
    if (answer.type === 'progress') attempt(() => onProgress?.({ done: answer.done, total: answer.total }));
    else if (answer.isBadInput) failure = { error: new InputError(answer.message) };
    else failure = { error: new Error(`Attrix failed by a fault of its own.\n${answer.message}`) };
  });
  const closed = new Promise((resolve) => child.on('close', (code, killer) => resolve(killer ?? code)));
  // A failed send means that the process has ended, which is reported below.
  attempt(() => child.send(asked, () => undefined));

  const ending = await closed;
  signal?.removeEventListener('abort', abort);
  if (failure) throw failure.error;
  if (ending !== 0) throw new Error(`Attrix stopped unexpectedly (${String(ending)}).\n${lastWords}`.trim());
  return Buffer.concat(output).toString();
}
