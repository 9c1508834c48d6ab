import type { NodeProto } from 'onnx-buf';
import type { Tensor } from 'onnxruntime-common';
import { range, sum } from '../../../math/vectors';
import type { Rows, Vocabulary } from '../../rows';
import { tensorNumbers } from '../attributes';
import { type Graph, tensorsRead, widthOf } from '../graph';
import { Session } from '../session';

import { atomForm, columnsOf, constantForm, type Form, isConstant, type Traced } from './forms';
import { RULES, type Step } from './rules';

/** A tabular model's tensors hold far fewer numbers for one row. */
const MOST_ELEMENTS = 2_000_000;

/**
 * Follows one row through the graph and says how each element of `goal` depends on the columns.
 * Shapes and constants are taken from the runtime, so only the flow of values needs rules.
 */
export async function trace(
  graph: Graph,
  goal: string,
  row: Rows,
  vocabulary: Vocabulary,
): Promise<Form[] | undefined> {
  const nodes = graph.ancestors([goal]);
  const names = [
    ...graph.inputs.map(({ name }) => name),
    ...nodes.flatMap((node) => node.output).filter(Boolean),
  ];
  const seen = await observe(graph, names, row, vocabulary);
  const constantCount = sum(
    [...graph.constants.values()].map(({ dims }) => Number(dims.reduce((a, b) => a * b, 1n))),
  );
  if (!seen || constantCount + sum([...seen.values()].map(({ size }) => size)) > MOST_ELEMENTS)
    return undefined;

  const traced = new Map<string, Traced>();
  for (const [name, tensor] of graph.constants) {
    traced.set(name, { shape: tensor.dims.map(Number), forms: tensorNumbers(tensor).map(constantForm) });
  }
  let first = 0;
  for (const input of graph.inputs) {
    const { dims, size } = seen.get(input.name)!;
    const forms = range(size).map((index) =>
      atomForm({ tensor: input.name, index, columns: [first + index] }),
    );
    traced.set(input.name, { shape: [...dims], forms });
    first += widthOf(input) ?? size;
  }
  for (const node of nodes) {
    node.output.forEach((name, output) => {
      if (name) traced.set(name, traceOutput(node, output, traced, seen));
    });
  }
  return traced.get(goal)?.forms;
}

/** Every named tensor for one row, or undefined if the runtime cannot hand them all out. */
async function observe(
  graph: Graph,
  names: string[],
  row: Rows,
  vocabulary: Vocabulary,
): Promise<Map<string, Tensor> | undefined> {
  let session: Session | undefined;
  try {
    session = await Session.open(graph, names, true);
    return new Map((await session.call(row, vocabulary)).map((tensor, index) => [names[index], tensor]));
  } catch {
    return undefined;
  } finally {
    await session?.close();
  }
}

function traceOutput(
  node: NodeProto,
  output: number,
  traced: Map<string, Traced>,
  seen: Map<string, Tensor>,
): Traced {
  const tensor = node.output[output];
  const { dims, size, type, data } = seen.get(tensor)!;
  const shape = [...dims];
  const element = (index: number, columns: number[]): Form =>
    columns.length > 0 ? atomForm({ tensor, index, columns }) : constantForm(Number(data[index]));

  const sources =
    node.opType === 'Shape' ? [] : tensorsRead(node).flatMap((name) => traced.get(name)?.forms ?? []);
  const step: Step = {
    node,
    inputs: node.input.map((name) => traced.get(name)!),
    output,
    shape,
    shapes: node.output.map((name) => [...(seen.get(name)?.dims ?? [])]),
    isFloat: type === 'float32' || type === 'float64',
    opaque: (index, from) => element(index, columnsOf(from)),
  };
  const isStandard = ['', 'ai.onnx', 'ai.onnx.ml'].includes(node.domain);
  const keepsNumbers = node.opType === 'Cast' && step.isFloat && seen.get(node.input[0])?.type !== 'string';
  const rule = RULES.get(keepsNumbers ? 'Identity' : node.opType);
  const forms = isStandard && !sources.every(isConstant) ? rule?.(step) : undefined;
  if (forms?.length === size) return { shape, forms };

  const columns = columnsOf(sources);
  return { shape, forms: range(size).map((index) => element(index, columns)) };
}
