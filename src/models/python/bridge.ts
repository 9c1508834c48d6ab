import path from 'node:path';
import { InputError } from '../../protocol/errors';
import { splitModelPath, type TreeFormat } from '../../protocol/study/model-files';
import { pythonHost } from './host';
import { Interpreter } from './interpreter';
import type { Message } from './messages';

/** What the bridge finds out about a model as it loads it. */
export interface Description {
  /** Of its inputs, if it was fitted on a data frame. */
  names?: string[];
  width?: number;
  classes?: string[];
  /** For each input that goes to an encoder. */
  categories: Record<string, { known: string[]; isText: boolean }>;
  /** It has a decision function. */
  hasScores: boolean;
  /** If it can be fitted again. The title is the class of its last step. */
  estimator?: { title: string; settings: string };
  /** The format of the reply's body, for a bare booster; and what that takes for a missing value. */
  trees?: TreeFormat;
  missing?: number;
  warnings: string[];
}

interface Started {
  interpreter: Interpreter;
  loaded: Message<Description>;
}

/** A model in an interpreter of its own, which is started when it is needed, and again after it has ended. */
export class Bridge {
  readonly name: string;
  private readonly host = pythonHost();
  private starting?: Promise<Started>;
  private interpreter?: Interpreter;
  /** The interpreter that last answered each job. */
  private readonly served = new WeakMap<object, Interpreter>();

  constructor(private readonly model: string) {
    this.name = path.basename(model);
  }

  async load(): Promise<Message<Description>> {
    return (await this.started()).loaded;
  }

  async ask<Header extends object>(request: object, numbers: Float64Array[]): Promise<Message<Header>> {
    const job = this.host?.currentJob?.() ?? this;
    // A job hears of a crash between two of its batches, also if another job has started a new interpreter since.
    const crash = this.served.get(job)?.crash;
    this.served.delete(job);
    if (crash) throw crash;
    const { interpreter } = await this.started();
    try {
      return await interpreter.ask<Header>(request, numbers);
    } finally {
      if (interpreter.isRunning) this.served.set(job, interpreter);
    }
  }

  async close(): Promise<void> {
    await this.interpreter?.finish();
  }

  private started(): Promise<Started> {
    if (this.interpreter?.isRunning === false) this.starting = this.interpreter = undefined;
    return (this.starting ??= this.start().catch((error: unknown) => {
      this.interpreter?.stop();
      this.starting = this.interpreter = undefined;
      throw error;
    }));
  }

  private async start(): Promise<Started> {
    const { file, member } = splitModelPath(path.resolve(this.model));
    const choice = await this.host?.choose(file);
    if (!this.host || !choice) {
      throw new InputError(
        `Opening ${this.name} runs the code in it, and this workspace is not trusted. If you trust the file, run ` +
          '"Workspaces: Manage Workspace Trust". ONNX, XGBoost and LightGBM files run no code, and need no trust.',
      );
    }
    const interpreter = (this.interpreter = new Interpreter(this.name, choice, this.host));
    return { interpreter, loaded: await interpreter.ask<Description>({ command: 'load', file, member }) };
  }
}
