import {
  type AttributeProto,
  type NodeProto,
  type TensorProto,
  TensorProto_DataType as Type,
} from 'onnx-buf';

const decoder = new TextDecoder();

export function attribute(node: NodeProto, name: string): AttributeProto | undefined {
  return node.attribute.find((candidate) => candidate.name === name);
}

export function integerOf(node: NodeProto, name: string, fallback: number): number {
  return Number(attribute(node, name)?.i ?? fallback);
}

export function floatOf(node: NodeProto, name: string, fallback: number): number {
  return attribute(node, name)?.f ?? fallback;
}

export function textOf(node: NodeProto, name: string, fallback: string): string {
  const found = attribute(node, name);
  return found ? decoder.decode(found.s) : fallback;
}

export function textsOf(node: NodeProto, name: string): string[] {
  return attribute(node, name)?.strings.map((bytes) => decoder.decode(bytes)) ?? [];
}

/** A list of numbers, whether it is stored as floats, integers, a tensor or a tensor named `_as_tensor`. */
export function numbersOf(node: NodeProto, name: string): number[] {
  const found = attribute(node, `${name}_as_tensor`) ?? attribute(node, name);
  if (!found) return [];
  if (found.t) return tensorNumbers(found.t);
  return found.floats.length > 0 ? found.floats : found.ints.map(Number);
}

export function tensorTexts(tensor: TensorProto): string[] {
  if (tensor.stringData.length === 0) return tensorNumbers(tensor).map(String);
  return tensor.stringData.map((bytes) => decoder.decode(bytes));
}

interface ArrayType {
  new (buffer: ArrayBuffer): ArrayLike<number | bigint>;
  BYTES_PER_ELEMENT: number;
}

const RAW_TYPES: Record<number, ArrayType | undefined> = {
  [Type.FLOAT]: Float32Array,
  [Type.DOUBLE]: Float64Array,
  [Type.INT64]: BigInt64Array,
  [Type.INT32]: Int32Array,
  [Type.INT8]: Int8Array,
  [Type.UINT8]: Uint8Array,
  [Type.BOOL]: Uint8Array,
};

/** A tensor's numbers, or NaN for each element of a type that is not read here. */
export function tensorNumbers(tensor: TensorProto): number[] {
  const RawArray = RAW_TYPES[tensor.dataType];
  if (!RawArray) return new Array<number>(Number(tensor.dims.reduce((a, b) => a * b, 1n))).fill(NaN);
  const lists = [tensor.floatData, tensor.doubleData, tensor.int64Data, tensor.int32Data];
  // Copying the raw bytes aligns them, which a typed array needs. The runtime refuses any that are left over.
  const { length } = tensor.rawData;
  const raw = tensor.rawData.subarray(0, length - (length % RawArray.BYTES_PER_ELEMENT));
  const stored = lists.find((list) => list.length > 0) ?? new RawArray(new Uint8Array(raw).buffer);
  return Array.from<number | bigint, number>(stored, Number);
}
