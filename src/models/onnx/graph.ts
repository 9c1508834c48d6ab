import { create, type MessageInitShape, toBinary } from '@bufbuild/protobuf';
import {
  AttributeProto_AttributeType as AttributeType,
  ModelProtoSchema,
  type NodeProto,
  NodeProtoSchema,
  type TensorProto,
  TensorProto_DataType as Type,
  type ValueInfoProto,
  type ValueInfoProtoSchema,
} from 'onnx-buf';
import { InputError } from '../../protocol/errors';
import { quote } from '../../protocol/words';
import { attribute, tensorNumbers } from './attributes';
import { nodesOf } from './contents';
import type { OnnxFile } from './read-file';

export interface GraphInput {
  name: string;
  type: Type;
  /** The fixed number of rows, if the exporter fixed it. */
  batch: number | undefined;
  /** False for an input that is one bare row, with no axis for the batch. */
  batched: boolean;
  /** The shape of one row. A free axis is undefined. */
  shape: (number | undefined)[];
}

/** The newest file version that the runtime accepts. Later ones only add element types. */
const NEWEST_IR_VERSION = 13n;

/** A model's graph, from which runnable models are cut that compute any of its tensors. */
export class Graph {
  readonly inputs: GraphInput[];
  readonly outputs: ValueInfoProto[];
  readonly constants: Map<string, TensorProto>;
  readonly nodes: NodeProto[] = [];
  /** The kinds of its nodes, at any depth. */
  readonly operators: Set<string>;
  private readonly producers = new Map<string, NodeProto>();
  private readonly consumers = new Map<string, NodeProto[]>();
  private readonly encodedNodes = new Map<NodeProto, Uint8Array>();

  constructor(
    readonly name: string,
    private readonly file: OnnxFile,
  ) {
    const { graph } = file;
    this.constants = new Map(graph.initializer.map((tensor) => [tensor.name, tensor]));
    const inputs = graph.input.filter((input) => !this.constants.has(input.name));
    this.inputs = inputs.map((input) => readInput(input, inputs.length, name));
    this.outputs = graph.output;
    this.operators = new Set(nodesOf(file).map(({ opType }) => opType));
    for (const node of graph.node) this.add(node);
  }

  add(node: NodeProto): void {
    this.nodes.push(node);
    for (const input of node.input) this.consumers.set(input, [...this.readers(input), node]);
    for (const output of node.output) if (output) this.producers.set(output, node);
  }

  producer(tensor: string): NodeProto | undefined {
    return this.producers.get(tensor);
  }

  readers(tensor: string): NodeProto[] {
    return this.consumers.get(tensor) ?? [];
  }

  /** The numbers of a tensor that the file fixes, as a weight or as a node. */
  constantOf(tensor: string): { values: number[]; dims: number[] } | undefined {
    const node = this.producer(tensor);
    if (node?.opType === 'Identity') return this.constantOf(node.input[0]);
    const stored = node?.opType === 'Constant' ? attribute(node, 'value')?.t : this.constants.get(tensor);
    return stored && { values: tensorNumbers(stored), dims: stored.dims.map(Number) };
  }

  /** The nodes that `tensors` depend on, each after those it reads from. */
  ancestors(tensors: string[]): NodeProto[] {
    const ordered: NodeProto[] = [];
    const seen = new Set<NodeProto>();
    const visit = (tensor: string): void => {
      const node = this.producers.get(tensor);
      if (!node || seen.has(node)) return;
      seen.add(node);
      tensorsRead(node).forEach(visit);
      ordered.push(node);
    };
    tensors.forEach(visit);
    return ordered;
  }

  /**
   * A model that computes `tensors` and nothing else, for any number of rows. It takes every number as a
   * double, under `feedName`, and gives the tensors under `fetchName`: as doubles, unless `ownTypes`.
   */
  cut(tensors: string[], { ownTypes = false } = {}): Uint8Array {
    const nodes = this.ancestors(tensors);
    const read = new Set([...tensors, ...nodes.flatMap(tensorsRead)]);
    const { irVersion, opsetImport, functions } = this.file;
    const hasStandardSet = opsetImport.some(({ domain }) => domain === '' || domain === 'ai.onnx');
    const head = encode({
      irVersion: irVersion < 4n ? 4n : irVersion > NEWEST_IR_VERSION ? NEWEST_IR_VERSION : irVersion,
      opsetImport: hasStandardSet ? opsetImport : [...opsetImport, { domain: '', version: 13n }],
      functions,
      graph: {
        name: 'cut',
        input: this.inputs.map(declareFeed),
        output: tensors.map((tensor) => ({ name: fetchName(tensor) })),
        initializer: [...this.constants.values()].filter((tensor) => read.has(tensor.name)),
        sparseInitializer: this.file.graph.sparseInitializer,
        node: this.inputs.map(({ name, type }) => convert(feedName(name), name, type)),
      },
    });
    const fetches = tensors.map((tensor) =>
      convert(tensor, fetchName(tensor), ownTypes ? undefined : Type.DOUBLE),
    );
    // Protocol buffers merge when joined, so a large ensemble is encoded once however often it is cut.
    const body = nodes.map((node) => this.encodedNode(node));
    return Buffer.concat([head, ...body, encode({ graph: { node: fetches } })]);
  }

  private encodedNode(node: NodeProto): Uint8Array {
    const bytes = this.encodedNodes.get(node) ?? encode({ graph: { node: [node] } });
    this.encodedNodes.set(node, bytes);
    return bytes;
  }
}

export const feedName = (input: string): string => `attrix/feed/${input}`;
export const fetchName = (tensor: string): string => `attrix/fetch/${tensor}`;

/** A node's inputs, and what the bodies of its branches and loops may read from outside. */
export function tensorsRead(node: NodeProto): string[] {
  const inner = node.attribute.flatMap(({ g: body }) =>
    body ? [...body.node.flatMap(tensorsRead), ...body.output.map(({ name }) => name)] : [],
  );
  return [...node.input, ...inner].filter((tensor) => tensor !== '');
}

function encode(model: MessageInitShape<typeof ModelProtoSchema>): Uint8Array {
  return toBinary(ModelProtoSchema, create(ModelProtoSchema, model));
}

function convert(from: string, to: string, type: Type | undefined): NodeProto {
  const ends = { input: [from], output: [to] };
  if (type === undefined || type === Type.STRING)
    return create(NodeProtoSchema, { opType: 'Identity', ...ends });
  const target = { name: 'to', type: AttributeType.INT, i: BigInt(type) };
  return create(NodeProtoSchema, { opType: 'Cast', attribute: [target], ...ends });
}

function declareFeed(input: GraphInput): MessageInitShape<typeof ValueInfoProtoSchema> {
  const sizes = input.batched ? [undefined, ...input.shape] : input.shape;
  const dim = sizes.map((size) =>
    size === undefined ? {} : { value: { case: 'dimValue' as const, value: BigInt(size) } },
  );
  const elemType = input.type === Type.STRING ? Type.STRING : Type.DOUBLE;
  return {
    name: feedName(input.name),
    type: { value: { case: 'tensorType', value: { elemType, shape: { dim } } } },
  };
}

function readInput({ name, type }: ValueInfoProto, inputCount: number, fileName: string): GraphInput {
  if (type?.value.case !== 'tensorType') {
    throw new InputError(
      `${fileName} takes ${quote(name)} as a map or a sequence, which a table cannot fill. ` +
        'Export it with tensor inputs.',
    );
  }
  const { elemType, shape } = type.value.value;
  const sizes = shape?.dim.map(({ value }) =>
    value.case === 'dimValue' && value.value > 0n ? Number(value.value) : undefined,
  ) ?? [undefined, undefined];
  const isBareRow = sizes.length === 0 || (sizes.length === 1 && inputCount === 1 && (sizes[0] ?? 1) > 1);
  if (isBareRow) return { name, type: elemType, batch: 1, batched: false, shape: sizes };
  return { name, type: elemType, batch: sizes[0], batched: true, shape: sizes.slice(1) };
}

/** How many columns an input takes, when all its axes are fixed. */
export function widthOf({ shape }: GraphInput): number | undefined {
  return shape.reduce((width, size) => (width && size ? width * size : undefined), 1);
}
