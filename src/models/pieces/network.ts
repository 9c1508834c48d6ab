import { availableParallelism } from 'node:os';
import path from 'node:path';
import type { InferenceSession } from 'onnxruntime-common';
import { range } from '../../math/vectors';
import { InputError, messageOf } from '../../protocol/errors';
import { feedName, fetchName, Graph, type GraphInput } from '../onnx/graph';
import { findOutputs, type Outputs } from '../onnx/outputs';
import { readOnnxFile } from '../onnx/read-file';
import { loadRuntime, watchingLoops } from '../onnx/runtime';

/** One example for the network: for each of its inputs, the numbers and their shape. */
export type Example = { cells: ArrayLike<number>; shape: number[] }[];

/** What the network gives for one example. `scores` come before a final sigmoid or softmax, if it has one. */
export interface Answer {
  prediction: Float64Array;
  scores?: Float64Array;
}

/** Threads share out a layer's outputs, so their number does not change its sums. */
const THREADS = Math.min(8, Math.ceil(availableParallelism() / 2));

/** An ONNX model that takes whole tensors, such as images and tokens, where others take the cells of a row. */
export class Network {
  readonly name: string;
  readonly inputs: GraphInput[];
  /** The only number of examples that it takes at once, if the exporter fixed one. */
  readonly batch: number | undefined;
  /** It has a node that can draw random numbers. */
  readonly mayDraw: boolean;
  private session?: Promise<InferenceSession>;

  private constructor(
    private readonly graph: Graph,
    readonly found: Outputs,
  ) {
    this.name = graph.name;
    this.inputs = graph.inputs;
    this.mayDraw = [...graph.operators].some((name) => /^Random|Bernoulli|Multinomial|Dropout/.test(name));
    this.batch = graph.inputs.find((input) => input.batch !== undefined)?.batch;
  }

  static async open(file: string, output?: string): Promise<Network> {
    const parsed = await readOnnxFile(file);
    const graph = new Graph(path.basename(file), parsed);
    return new Network(graph, findOutputs(graph, parsed.producerName, output));
  }

  /** The examples have the same shapes, and are no more than a fixed batch. */
  async run(examples: Example[]): Promise<Answer[]> {
    const { api } = await loadRuntime();
    const count = this.batch ?? examples.length;
    const feeds = this.inputs.map(({ name }, input) => {
      const { cells, shape } = examples[0][input];
      const all = new Float64Array(count * cells.length);
      for (const at of range(count)) all.set(examples[at % examples.length][input].cells, at * cells.length);
      return [feedName(name), new api.Tensor('float64', all, [count, ...shape])] as const;
    });
    const session = await (this.session ??= this.start());
    const outputs = await session
      .run(Object.fromEntries(feeds), { logSeverityLevel: 4 })
      .catch((error: unknown) => {
        throw this.failure('failed on its input', error, 'Check that the files beside it are its own.');
      });
    const [predictions, scores] = this.tensors().map((name) => outputs[fetchName(name)]);
    if (predictions.size % count !== 0 || predictions.dims.slice(1).filter((size) => size > 1).length > 1) {
      throw new InputError(
        `${this.name} gives an output of shape ${predictions.dims.join(' × ')}, and not one score for each class. ` +
          'Export it with its classification head, or name another output.',
      );
    }
    const part = ({ data, size }: typeof scores, at: number): Float64Array =>
      (data as Float64Array).slice((at * size) / count, ((at + 1) * size) / count);
    return examples.map((_, at) => ({
      prediction: part(predictions, at),
      scores: scores && part(scores, at),
    }));
  }

  /** Frees the runtime's memory. The network still works afterwards, by loading again. */
  async close(): Promise<void> {
    const { session } = this;
    this.session = undefined;
    await (await session)?.release();
  }

  private tensors(): string[] {
    return [this.found.prediction, ...(this.found.scores ? [this.found.scores.tensor] : [])];
  }

  private async start(): Promise<InferenceSession> {
    const { api } = await loadRuntime();
    const options = { intraOpNumThreads: THREADS, logSeverityLevel: 4 } as const;
    const session = await api.InferenceSession.create(this.graph.cut(this.tensors()), options).catch(
      (error: unknown) => {
        throw this.failure('cannot be loaded', error, 'Export it again with standard operators.');
      },
    );
    return watchingLoops(this.graph, session);
  }

  private failure(what: string, error: unknown, remedy: string): InputError {
    return new InputError(`${this.name} ${what}: ${messageOf(error).slice(0, 300)}. ${remedy}`);
  }
}
