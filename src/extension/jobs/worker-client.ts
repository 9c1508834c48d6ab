import { type ChildProcess, fork, type ForkOptions } from 'node:child_process';
import os from 'node:os';
import type { Crowded, CrowdPoints } from '../../protocol/messages/crowd';
import { Cancelled } from '../../protocol/errors';
import type { PythonAnswer, PythonChoice, PythonQuestion } from '../../protocol/messages/python';
import type {
  FromWorker,
  ParamsOf,
  Progress,
  RequestName,
  ResultOf,
  Stale,
  ToWorker,
} from '../../protocol/messages/requests';
import { WorkerWitness } from './worker-faults';

export interface Listeners<Value> {
  onProgress?: (progress: Progress) => void;
  onPartial?: (value: Value) => void;
  onStale?: (stale: Stale<Value>) => void;
  onReopened?: (savedAt: number) => void;
}

export interface Request<Value> {
  /** Always settles: with the value, `Cancelled`, or an error whose message is for the user. */
  result: Promise<Value>;
  /** With `insist`, a worker that does not stop the job soon is killed. */
  cancel(insist?: boolean): void;
}

interface Pending extends Listeners<never> {
  start: ToWorker;
  resolve: (value: never) => void;
  reject: (error: Error) => void;
  /** What has come of the result's crowd. */
  points: CrowdPoints[];
  isCancelled?: boolean;
  killTimer?: NodeJS.Timeout;
}

export interface WorkerSettings {
  script: string;
  environment: () => Record<string, string>;
  log: (line: string) => void;
  /** Where a model's code runs. Without an answer, it does not. */
  choosePython?: (file: string) => Promise<PythonChoice | undefined>;
  /** Hears of a model that has been silent for long. `stopJobs` fails all that the worker is doing. */
  onStall?: (sentence: string, stopJobs: () => void) => void;
  /** How long a job has to stop by itself. */
  patienceMs?: number;
}

export function forkOptions(environment: Record<string, string>): ForkOptions {
  return {
    execArgv: [],
    serialization: 'advanced',
    stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
    env: { ...process.env, ...environment, ELECTRON_RUN_AS_NODE: '1', ORT_DISABLE_TELEMETRY: '1' },
  };
}

/** The extension host's end of the worker, which is started by the first request and again after it dies. */
export class WorkerClient {
  private child?: ChildProcess;
  private readonly pending = new Map<number, Pending>();
  private lastId = 0;

  constructor(private readonly settings: WorkerSettings) {}

  get pid(): number | undefined {
    return this.child?.pid;
  }

  request<Name extends RequestName>(
    name: Name,
    params: ParamsOf<Name>,
    listeners: Listeners<ResultOf<Name>> = {},
    isAfresh = false,
  ): Request<ResultOf<Name>> {
    const id = ++this.lastId;
    const start: ToWorker = { type: 'start', id, name, params, isAfresh };
    const result = new Promise<ResultOf<Name>>((resolve, reject) => {
      this.pending.set(id, { ...listeners, start, resolve, reject, points: [] });
      this.send(start);
    });
    return { result, cancel: (insist = false) => this.cancel(id, insist) };
  }

  /** Replaces the worker. Jobs that were not cancelled start over in the new one. */
  restart(): void {
    this.stop();
    for (const [id, pending] of this.pending) {
      pending.points = [];
      if (pending.isCancelled) this.forget(id);
      else this.send(pending.start);
    }
  }

  dispose(): void {
    this.stop();
    for (const id of this.pending.keys()) this.forget(id)?.reject(new Cancelled());
  }

  private cancel(id: number, insist: boolean): void {
    const pending = this.pending.get(id);
    if (!pending) return;
    pending.isCancelled = true;
    pending.reject(new Cancelled());
    this.send({ type: 'cancel', id });
    if (insist) pending.killTimer ??= setTimeout(() => this.restart(), this.settings.patienceMs ?? 2000);
  }

  private forget(id: number): Pending | undefined {
    const pending = this.pending.get(id);
    clearTimeout(pending?.killTimer);
    this.pending.delete(id);
    return pending;
  }

  private send(message: ToWorker): void {
    // A failed send means that the worker has died, which its exit reports.
    (this.child ??= this.spawn()).send(message, () => undefined);
  }

  private stop(): void {
    this.child?.kill('SIGKILL');
    this.child = undefined;
  }

  private spawn(): ChildProcess {
    const { script, environment, log } = this.settings;
    const child = fork(script, [], forkOptions(environment()));
    yieldToEditor(child);
    log(`Started the worker, process ${child.pid}.`);
    const ifCurrent = (act: () => void): void => (this.child === child ? act() : undefined);
    const witness = new WorkerWitness((sentence) =>
      this.settings.onStall?.(sentence, () =>
        ifCurrent(() => this.mourn(`${sentence} All jobs were stopped.`)),
      ),
    );
    for (const stream of [child.stdout, child.stderr]) {
      stream?.setEncoding('utf8').on('data', (text: string) => {
        log(text.trim());
        witness.hear(text);
      });
    }
    child.on('message', (message: FromWorker | PythonQuestion) =>
      ifCurrent(() =>
        message.type === 'whichPython' ? void this.answer(child, message) : this.receive(message),
      ),
    );
    const end = (cause: string): void => ifCurrent(() => this.mourn(witness.explain(cause)));
    // Its last output, which may say why it ended, can come after its exit.
    child.on('close', (code, signal) => end(signal ?? `exit code ${code}`));
    child.on('error', (error) => end(error.message));
    return child;
  }

  private async answer(child: ChildProcess, { id, file }: PythonQuestion): Promise<void> {
    const choice = await this.settings.choosePython?.(file);
    if (choice)
      this.settings.log(`Running the code in ${file} with ${choice.command ?? 'the Python on the path'}.`);
    child.send({ type: 'python', id, choice } satisfies PythonAnswer, () => undefined);
  }

  private receive(message: FromWorker): void {
    const pending = this.pending.get(message.id);
    const listeners = pending?.isCancelled ? undefined : pending;
    if (message.type === 'progress') return listeners?.onProgress?.(message.progress);
    if (message.type === 'partial') return listeners?.onPartial?.(message.value as never);
    if (message.type === 'stale') return listeners?.onStale?.(message.stale as Stale<never>);
    if (message.type === 'reopened') return listeners?.onReopened?.(message.savedAt);
    if (message.type === 'points') return void listeners?.points.push(message.points);
    this.forget(message.id);
    if (message.type === 'failed' && message.stack) this.settings.log(message.stack);
    if (message.type === 'done') pending?.resolve(joined(message.value, pending.points) as never);
    else pending?.reject(message.type === 'failed' ? new Error(message.message) : new Cancelled());
  }

  private mourn(message: string): void {
    this.stop();
    this.settings.log(message);
    for (const id of this.pending.keys()) this.forget(id)?.reject(new Error(message));
  }
}

function joined(value: unknown, points: CrowdPoints[]): unknown {
  const { crowd } = (value ?? {}) as Crowded;
  return crowd && points.length > 0 ? { ...(value as Crowded), crowd: { ...crowd, points } } : value;
}

/** A job may use every core, and typing and scrolling must still come first. */
function yieldToEditor({ pid }: ChildProcess): void {
  const { PRIORITY_BELOW_NORMAL, PRIORITY_LOW } = os.constants.priority;
  try {
    if (pid) os.setPriority(pid, Math.min(os.getPriority() + PRIORITY_BELOW_NORMAL, PRIORITY_LOW));
  } catch {
    // Some sandboxes forbid it, and the worker runs just the same.
  }
}
