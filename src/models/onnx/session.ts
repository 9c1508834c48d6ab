import { TensorProto_DataType as Type } from 'onnx-buf';
import type { InferenceSession, Tensor } from 'onnxruntime-common';
import { range, sum } from '../../math/vectors';
import { InputError, messageOf } from '../../protocol/errors';
import { pickRows, type Rows, sliceColumns, sliceRows, type Vocabulary } from '../rows';
import { feedName, fetchName, type Graph, widthOf } from './graph';
import { type LoadedRuntime, loadRuntime, watchingLoops } from './runtime';

/** Enough rows to hide the cost of a call, and few enough that they and a network's layers stay in the cache. */
const rowsPerCall = (width: number): number => Math.min(2048, Math.max(256, Math.floor(40_000 / width)));

const OPTIONS: InferenceSession.SessionOptions = {
  // With more threads the runtime sums trees in another order, and results would differ between machines.
  intraOpNumThreads: 1,
  logSeverityLevel: 4,
};

/** Computes some of a graph's tensors in the runtime. */
export class Session {
  private constructor(
    private readonly graph: Graph,

    private readonly tensors: string[],
    private readonly runtime: LoadedRuntime,
    private readonly session: InferenceSession,
  ) {}

  static async open(graph: Graph, tensors: string[], ownTypes = false): Promise<Session> {
    const runtime = await loadRuntime();
    try {
      const session = await runtime.api.InferenceSession.create(graph.cut(tensors, { ownTypes }), OPTIONS);
      return new Session(graph, tensors, runtime, watchingLoops(graph, session));
    } catch (error) {
      throw new InputError(
        `ONNX Runtime cannot load ${graph.name}: ${brief(error)}. ` +
          'Export it again with standard operators and a released opset.',
      );
    }
  }

  /** Each tensor's values for all rows, row after row. `batch` is the only size the model accepts, if any. */
  async run(rows: Rows, vocabulary: Vocabulary, batch: number | undefined): Promise<Float64Array[]> {
    const step = batch ?? rowsPerCall(rows.width);
    let results: Float64Array[] = [];
    for (let start = 0; start < rows.count; start += step) {
      const piece = sliceRows(rows, start, start + step);
      const sent = batch && piece.count < batch ? padded(piece, batch) : piece;
      const tensors = await this.call(sent, vocabulary);
      const widths = tensors.map((tensor) => tensor.size / sent.count);
      if (start === 0) results = widths.map((width) => new Float64Array(rows.count * Math.floor(width)));
      tensors.forEach((tensor, index) => {
        const width = widths[index];
        if (results[index].length !== rows.count * width || !Number.isInteger(width)) throw this.notByRow();
        results[index].set((tensor.data as Float64Array).subarray(0, piece.count * width), start * width);
      });
    }
    return results;
  }

  async call(rows: Rows, vocabulary: Vocabulary): Promise<Tensor[]> {
    try {
      const outputs = await this.session.run(this.feeds(rows, vocabulary), { logSeverityLevel: 4 });
      return this.tensors.map((tensor) => outputs[fetchName(tensor)]);
    } catch (error) {
      throw new InputError(
        `${this.graph.name} failed on the rows it was given: ${brief(error)}. ` +
          'Check that the columns and their values are the ones it was trained on.',
      );
    }
  }

  close(): Promise<void> {
    return this.session.release();
  }

  private notByRow(): InputError {
    return new InputError(
      `${this.graph.name} does not give one prediction for each row. Export it with the rows on the first axis.`,
    );
  }

  private feeds(rows: Rows, vocabulary: Vocabulary): Record<string, Tensor> {
    const { Tensor } = this.runtime.api;
    const { inputs } = this.graph;
    const freeWidth = rows.width - sum(inputs.map((input) => widthOf(input) ?? 0));
    const feeds: Record<string, Tensor> = {};
    let first = 0;
    for (const input of inputs) {
      const width = widthOf(input) ?? freeWidth;
      const { cells } = sliceColumns(rows, first, width);
      const shape = fillShape(input.shape, width);
      const dims = input.batched ? [rows.count, ...shape] : shape;
      feeds[feedName(input.name)] =
        input.type === Type.STRING
          ? new Tensor('string', vocabulary.textsOf(cells), dims)
          : new Tensor('float64', cells, dims);
      first += width;
    }
    return feeds;
  }
}

function padded(rows: Rows, count: number): Rows {
  return pickRows(
    rows,
    range(count).map((row) => row % rows.count),
  );
}

/** The last free axis takes the columns that the fixed ones leave. */
function fillShape(shape: (number | undefined)[], width: number): number[] {
  const filled = shape.map((size) => size ?? 1);
  const free = shape.lastIndexOf(undefined);
  if (free >= 0) filled[free] = width / filled.reduce((a, b) => a * b, 1);
  return filled;
}

/** The runtime's message without the C++ paths and signatures that it wraps around the cause. */
function brief(error: unknown): string {
  const cause = messageOf(error)
    .replace(/\S*onnxruntime\S*\.(cc|h):\d+ .*?\)(?: const)?(?: \[with [^\]]*\])? /g, '')
    .replace(/attrix\/(feed|fetch)\//g, '')
    .replace(/\s+/g, ' ');
  return cause.slice(0, 300).replace(/[. ]+$/, '');
}
