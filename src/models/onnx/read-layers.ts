import type { NodeProto } from 'onnx-buf';
import { range } from '../../math/vectors';
import type { Activation, FeedForward, FeedForwardLayer } from '../feed-forward';
import type { Rows } from '../rows';
import { floatOf, integerOf } from './attributes';
import type { Graph } from './graph';
import { RESHAPING } from './outputs';

/** Each with its default `alpha`. */
const ACTIVATIONS: Record<Activation, number> = {
  Relu: 0,
  LeakyRelu: 0.01,
  Elu: 1,
  Tanh: 0,
  Sigmoid: 0,
  Softplus: 0,
};

const PASSING = [...RESHAPING, 'Dropout'];

/**
 * The chain of dense layers and activations that ends in `scores`, if there is one. Whatever comes before the
 * chain is left to the runtime, through `read`, and must hold no further layer.
 */
export function readLayers(
  graph: Graph,
  scores: string,
  read: (tensor: string, rows: Rows) => Promise<Float64Array>,
): FeedForward | undefined {
  let layers: FeedForwardLayer[] = [];
  let found: { layers: FeedForwardLayer[]; start: string } | undefined;
  for (let node = graph.producer(scores); node;) {
    const step = stepOf(graph, node);
    if (!step) break;
    layers = [...step.layers, ...layers];
    if (layers[0]?.kind === 'dense' && step.layers.length > 0) found = { layers, start: step.from };
    node = graph.producer(step.from);
  }
  if (!found) return undefined;
  const { start } = found;
  if (graph.ancestors([start]).some(({ opType }) => /Gemm|MatMul|Conv|LSTM|GRU|RNN/.test(opType)))
    return undefined;
  return { layers: withBiases(found.layers), inputsOf: (rows) => read(start, rows) };
}

/** What a node does, and to which tensor. */
function stepOf(graph: Graph, node: NodeProto): { layers: FeedForwardLayer[]; from: string } | undefined {
  const { opType, input } = node;
  const constants = input.map((name) => graph.constantOf(name));
  const from = input[constants[0] ? 1 : 0];
  const one = (layer: FeedForwardLayer): ReturnType<typeof stepOf> => ({ layers: [layer], from });
  if (PASSING.includes(opType) || opType === 'LogSoftmax') return { layers: [], from: input[0] };
  if (opType in ACTIVATIONS) {
    const name = opType as Activation;
    return one({ kind: 'activation', name, alpha: floatOf(node, 'alpha', ACTIVATIONS[name]) });
  }
  if (input.filter((name, at) => name !== '' && !constants[at]).length !== 1) return undefined;
  const [first, ...rest] = constants.flatMap((constant) => constant ?? []);
  if (!first) return undefined;
  const { values, dims } = first;
  if (opType === 'Add') return one({ kind: 'scaling', scales: [1], shifts: values });
  if (opType === 'Mul') return one({ kind: 'scaling', scales: values, shifts: [0] });
  if (constants[0]) return undefined;
  if (opType === 'BatchNormalization') {
    const [shifts, means, variances] = rest.map((constant) => constant.values);
    const scales = values.map(
      (scale, unit) => scale / Math.sqrt(variances[unit] + floatOf(node, 'epsilon', 1e-5)),
    );
    return one({
      kind: 'scaling',
      scales,
      shifts: shifts.map((shift, unit) => shift - means[unit] * scales[unit]),
    });
  }
  if (!['Gemm', 'MatMul'].includes(opType) || dims.length !== 2 || integerOf(node, 'transA', 0))
    return undefined;
  const isTransposed = integerOf(node, 'transB', 0) === 1;
  const [inputs, outputs] = isTransposed ? dims.toReversed() : dims;
  const [alpha, beta] = ['alpha', 'beta'].map((name) => floatOf(node, name, 1));
  const weights = values.map(
    (value, at) =>
      alpha * (isTransposed ? values[(at % outputs) * inputs + Math.floor(at / outputs)] : value),
  );
  const biases = range(outputs).map((unit) => beta * entryOf(rest[0]?.values ?? [0], unit));
  return one({ kind: 'dense', inputs, weights, biases });
}

/** A shift straight after a product is that layer's bias, and is trained with it. */
function withBiases(layers: FeedForwardLayer[]): FeedForwardLayer[] {
  const joined: FeedForwardLayer[] = [];
  for (const layer of layers) {
    const last = joined.at(-1);
    if (last?.kind === 'dense' && layer.kind === 'scaling' && layer.scales.every((scale) => scale === 1))
      last.biases = last.biases.map((bias, unit) => bias + entryOf(layer.shifts, unit));
    else joined.push(layer);
  }
  return joined;
}

function entryOf(values: number[], unit: number): number {
  return values[values.length === 1 ? 0 : unit];
}
