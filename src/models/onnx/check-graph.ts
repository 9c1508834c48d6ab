/** Refuses a graph on which a walk, ours or the runtime's, would not end or would run out of stack or memory. */
import type { GraphProto, NodeProto, TensorProto } from 'onnx-buf';
import { depthsOf } from '../../math/depths';
import { InputError } from '../../protocol/errors';
import { checkLimit } from '../../protocol/limits';
import { tensorsRead } from './graph';
import { readEnsembleNodes } from './structure/ensemble-nodes';

/** The smallest elements have two bits. */
const MOST_ELEMENTS_IN_A_BYTE = 4;
/** An empty tensor holds nothing, yet its other axes have lengths. */
const SLACK = 1e6;

const deepest = (depths: Float64Array): number => depths.reduce((most, depth) => Math.max(most, depth), 0);

export function checkGraph(name: string, graph: GraphProto): void {
  const tensors = [
    ...graph.initializer,
    ...graph.node.flatMap((node) => node.attribute.flatMap(({ t }) => t ?? [])),
  ];
  const damaged = (cause: string): InputError =>
    new InputError(`${name} is damaged: ${cause}. Copy or export it again.`);
  if (!tensors.every(holdsItsShape)) throw damaged('a tensor lacks the values that its shape asks for');
  const depth = operatorDepth(graph.node);
  if (depth === Infinity) throw damaged('its operators form a cycle');
  checkLimit('operatorDepth', depth, `${name} has`);
  for (const node of graph.node.filter(({ opType }) => opType.startsWith('TreeEnsemble'))) {
    const { modes, whenTrue, whenFalse } = readEnsembleNodes(node);
    const levels = deepest(
      depthsOf(modes.length, (at) => (modes[at] === 'LEAF' ? [] : [whenTrue[at], whenFalse[at]])),
    );
    if (levels === Infinity) throw damaged('the nodes of a tree form a cycle');
    checkLimit('treeDepth', levels, `A tree of ${name} has`);
  }
}

function holdsItsShape(tensor: TensorProto): boolean {
  const { dims, rawData, floatData, doubleData, int32Data, int64Data, uint64Data, stringData } = tensor;
  const lists = [rawData, floatData, doubleData, int32Data, int64Data, uint64Data, stringData];
  const room = MOST_ELEMENTS_IN_A_BYTE * Math.max(...lists.map(({ length }) => length)) + SLACK;
  return (
    dims.every((size) => size >= 0) && dims.reduce((count, size) => count * (Number(size) || 1), 1) <= room
  );
}

function operatorDepth(nodes: NodeProto[]): number {
  const producers = new Map(nodes.flatMap(({ output }, at) => output.map((tensor) => [tensor, at] as const)));
  const sources = nodes.map((node) => tensorsRead(node).flatMap((tensor) => producers.get(tensor) ?? []));
  return deepest(depthsOf(nodes.length, (at) => sources[at])) + 1;
}
