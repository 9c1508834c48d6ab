import {
  type AttributeProto,
  type GraphProto,
  type ModelProto,
  type NodeProto,
  type SparseTensorProto,
  type TensorProto,
  TensorProto_DataLocation as Location,
} from 'onnx-buf';

/** Every node that the runtime may run, also in the bodies of branches, loops and functions. */
export function nodesOf(model: ModelProto): NodeProto[] {
  return partsOf(model).nodes;
}

/**
 * Every tensor that names a file for its numbers. The runtime would look for that file in the current folder,
 * so none may be left in what it is given.
 */
export function externalTensorsOf(model: ModelProto): TensorProto[] {
  const { graphs, attributes } = partsOf(model);
  const halves = (sparse?: SparseTensorProto): (TensorProto | undefined)[] => [
    sparse?.values,
    sparse?.indices,
  ];
  return [
    ...graphs.flatMap((graph) => [...graph.initializer, ...graph.sparseInitializer.flatMap(halves)]),
    ...attributes.flatMap(({ t, tensors, sparseTensor, sparseTensors }) => [
      t,
      ...tensors,
      ...[sparseTensor, ...sparseTensors].flatMap(halves),
    ]),
  ].filter((tensor): tensor is TensorProto => tensor?.dataLocation === Location.EXTERNAL);
}

interface Parts {
  graphs: GraphProto[];
  nodes: NodeProto[];
  attributes: AttributeProto[];
}

function partsOf({ graph, functions }: ModelProto): Parts {
  const parts: Parts = { graphs: [], nodes: [], attributes: [] };
  const addAttribute = (attribute: AttributeProto): void => {
    parts.attributes.push(attribute);
    [attribute.g, ...attribute.graphs].forEach(addGraph);
  };
  const addNode = (node: NodeProto): void => {
    parts.nodes.push(node);
    node.attribute.forEach(addAttribute);
  };
  const addGraph = (body?: GraphProto): void => {
    if (body) parts.graphs.push(body);
    body?.node.forEach(addNode);
  };
  addGraph(graph);
  for (const { node, attributeProto } of functions) {
    node.forEach(addNode);
    attributeProto.forEach(addAttribute);
  }
  return parts;
}
