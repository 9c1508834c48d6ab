import { create, type MessageInitShape, toBinary } from '@bufbuild/protobuf';
import {
  AttributeProto_AttributeType as Kind,
  type AttributeProtoSchema,
  type ValueInfoProtoSchema,
  ModelProtoSchema,
  TensorProto_DataType,
} from 'onnx-buf';
import type { Random } from '../../src/math/random';
import { range } from '../../src/math/vectors';

type Attribute = MessageInitShape<typeof AttributeProtoSchema>;

const DEPTH = 6;

export function* randomRows(random: Random, rowCount: number, columnCount: number): Iterable<number[]> {
  const columns = range(columnCount);
  for (let row = 0; row < rowCount; row++) yield columns.map(() => Math.round(1e6 * random.normal()) / 1e6);
}

/** An ONNX model of full trees, whose node i has the children 2i + 1 and 2i + 2. */
export function randomTrees(random: Random, treeCount: number, columnCount: number): Uint8Array {
  const nodes = range(treeCount).flatMap((tree) =>
    range(2 ** (DEPTH + 1) - 1).map((id) => ({ tree, id, isLeaf: id >= 2 ** DEPTH - 1 })),
  );
  const leaves = nodes.filter(({ isLeaf }) => isLeaf);
  const whole = (name: string, values: number[]): Attribute => ({
    name,
    type: Kind.INTS,
    ints: values.map(BigInt),
  });
  const drawn = (name: string, count: number): Attribute => ({
    name,
    type: Kind.FLOATS,
    floats: range(count).map(() => random.normal() / 2),
  });
  const children = (side: number): number[] => nodes.map(({ id, isLeaf }) => (isLeaf ? 0 : 2 * id + side));
  const modes = nodes.map(({ isLeaf }) => Buffer.from(isLeaf ? 'LEAF' : 'BRANCH_LEQ'));
  const columns = {
    nodes_treeids: nodes.map(({ tree }) => tree),
    nodes_nodeids: nodes.map(({ id }) => id),
    nodes_featureids: nodes.map(() => random.below(columnCount)),
    nodes_truenodeids: children(1),
    nodes_falsenodeids: children(2),
    target_treeids: leaves.map(({ tree }) => tree),
    target_nodeids: leaves.map(({ id }) => id),
    target_ids: leaves.map(() => 0),
  };
  const attribute = [
    ...Object.entries(columns).map(([name, values]) => whole(name, values)),
    drawn('nodes_values', nodes.length),
    drawn('target_weights', leaves.length),
    { name: 'nodes_modes', type: Kind.STRINGS, strings: modes },
    { name: 'n_targets', type: Kind.INT, i: 1n },
  ];
  const matrix = (name: string, width: number): MessageInitShape<typeof ValueInfoProtoSchema> => {
    const shape = { dim: [{}, { value: { case: 'dimValue' as const, value: BigInt(width) } }] };
    const tensor = { elemType: TensorProto_DataType.FLOAT, shape };
    return { name, type: { value: { case: 'tensorType' as const, value: tensor } } };
  };
  const domain = 'ai.onnx.ml';
  const model = create(ModelProtoSchema, {
    irVersion: 8n,
    opsetImport: [{ version: 17n }, { domain, version: 3n }],
    graph: {
      name: 'trees',
      node: [{ opType: 'TreeEnsembleRegressor', domain, input: ['x'], output: ['y'], attribute }],
      input: [matrix('x', columnCount)],
      output: [matrix('y', 1)],
    },
  });
  return toBinary(ModelProtoSchema, model);
}
