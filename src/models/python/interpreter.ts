import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import path from 'node:path';
import { InputError, messageOf } from '../../protocol/errors';
import type { PythonChoice } from '../../protocol/messages/python';
import { noticingStall } from '../stalls';
import { describeFailure, type Failure } from './failures';
import type { PythonHost } from './host';
import { encodeMessage, type Message, MessageReader } from './messages';

/** The build copies this folder beside the bundles. */
const BRIDGE = path.join(__dirname, 'bridge');
const USUAL_COMMAND = process.platform === 'win32' ? 'python' : 'python3';
/** How much of the last output goes into the message about a crash, and how long that waits for it. */
const LAST_WORDS = { characters: 1500, patienceMs: 200 };

const running = new Set<Interpreter>();

export function stopInterpreters(): void {
  for (const interpreter of running) interpreter.stop();
}

/** One Python process. It answers in the order it is asked, and ends when its input does. */
export class Interpreter {
  private readonly command: string;
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly waiting: { resolve: (reply: Message) => void; reject: (error: Error) => void }[] = [];
  private lastWords = '';
  private ending?: InputError;
  /** Why it ended, if Attrix did not end it. */
  crash?: InputError;

  constructor(
    private readonly name: string,
    { command = USUAL_COMMAND, folder }: PythonChoice,
    private readonly host: PythonHost,
  ) {
    this.command = command;
    // No bytecode is left in the user's folders, and no plot waits for its window to be closed.
    this.child = spawn(command, ['-B', '-u', BRIDGE], {
      cwd: folder,
      env: { MPLBACKEND: 'Agg', ...process.env, PYTHONIOENCODING: 'utf-8', ORT_DISABLE_TELEMETRY: '1' },
      windowsHide: true,
    });
    running.add(this);
    const reader = new MessageReader();
    const { stdin, stdout, stderr } = this.child;
    // A write fails only if the process has ended, which its exit reports.
    stdin.on('error', () => undefined);
    stdout.on('data', (chunk: Buffer) => {
      try {
        for (const reply of reader.take(chunk)) this.waiting.shift()?.resolve(reply);
      } catch (error) {
        this.end(`${name} was stopped. ${messageOf(error)}`);
        stdin.destroy();
        stdout.destroy();
      }
    });
    stderr.setEncoding('utf8').on('data', (text: string) => {
      this.lastWords = (this.lastWords + text).slice(-LAST_WORDS.characters);
      host.print(text);
    });
    this.child.on('error', (error: NodeJS.ErrnoException) => {
      const cause = error.code === 'ENOENT' ? 'there is no such program' : error.message;
      this.end(`${name} needs Python, but "${command}" cannot be started: ${cause}. ${host.remedy}`);
    });
    this.child.on('exit', (code, signal) => {
      // A process that the model started may hold the streams open for ever.
      const timer = setTimeout(
        () => [stdout, stderr].forEach((stream) => stream.destroy()),
        LAST_WORDS.patienceMs,
      );
      this.child.on('close', () => {
        clearTimeout(timer);
        this.mourn(signal ?? `exit code ${code}`, reader.isGreeted || signal !== null);
      });
    });
  }

  /** Whether it takes further requests. */
  get isRunning(): boolean {
    return running.has(this);
  }

  async ask<Header>(request: object, numbers: Float64Array[] = []): Promise<Message<Header>> {
    if (this.ending) throw this.ending;
    for (const bytes of encodeMessage(request, numbers)) this.child.stdin.write(bytes);
    const reply = await noticingStall(
      this.name,
      () => new Promise<Message>((resolve, reject) => this.waiting.push({ resolve, reject })),
    );
    const { failure } = reply.header as { failure?: Failure };
    if (failure) throw describeFailure(this.name, failure, this.command, this.host.remedy);
    return reply as Message<Header>;
  }

  /** Ends the process at once, and fails whatever it was doing. */
  stop(): void {
    this.end(`Python was stopped while it ran ${this.name}. Run the job again.`);
    this.child.stdin.destroy();
  }

  /** Ends the process once it has answered all that it was asked. */
  async finish(): Promise<void> {
    running.delete(this);
    while (this.waiting.length > 0)
      await new Promise((resolve) => setTimeout(resolve, LAST_WORDS.patienceMs));
    this.stop();
  }

  private mourn(cause: string, isPython: boolean): void {
    if (this.ending) return;
    const said = this.lastWords.trim() && `\n\nIts last output:\n${this.lastWords.trimEnd()}`;
    if (!isPython) {
      return this.end(
        `${this.name} needs Python 3.8 or later, but "${this.command}" ended at once (${cause}). ${this.host.remedy}${said}`,
      );
    }
    const stopped = `Python stopped unexpectedly (${cause}) while it ran ${this.name}.`;
    if (this.waiting.length === 0) this.host.print(`${stopped}\n`);
    this.end(`${stopped} Run the job again to start a new interpreter.${said}`);
    this.crash = this.ending;
  }

  private end(message: string): void {
    running.delete(this);
    this.ending ??= new InputError(message);
    for (const { reject } of this.waiting.splice(0)) reject(this.ending);
  }
}
