import { clone, toBinary } from '@bufbuild/protobuf';
import { GraphProtoSchema, ModelProtoSchema, TensorProto_DataType as Type, type TensorProto } from 'onnx-buf';
import { tensorNumbers } from '../../../models/onnx/attributes';
import type { OnnxFile } from '../../../models/onnx/read-file';

/** Linear models from scikit-learn keep their weights in these attributes. */
const WEIGHT_ATTRIBUTES = ['coefficients', 'intercepts'];

/** A run of weights in a file. */
interface Store {
  numbers: number[];
  write(numbers: number[]): void;
}

function storesOf({ graph }: OnnxFile): Store[] {
  const tensors = graph.initializer
    .filter(({ dataType }) => [Type.FLOAT, Type.DOUBLE].includes(dataType))
    .map(tensorStore);
  const attributes = graph.node
    .filter(({ opType }) => opType.startsWith('Linear'))
    .flatMap((node) => node.attribute.filter(({ name }) => WEIGHT_ATTRIBUTES.includes(name)))
    .map((attribute): Store => ({
      numbers: attribute.floats,
      write: (numbers) => (attribute.floats = numbers),
    }));
  return [...tensors, ...attributes];
}

function tensorStore(tensor: TensorProto): Store {
  const Numbers = tensor.dataType === Number(Type.FLOAT) ? Float32Array : Float64Array;
  return {
    numbers: tensorNumbers(tensor),
    write: (numbers) =>
      Object.assign(tensor, {
        rawData: new Uint8Array(new Numbers(numbers).buffer),
        floatData: [],
        doubleData: [],
      }),
  };
}

/** A model's floating-point initialisers and linear coefficients, end to end. */
export function weightsOf(file: OnnxFile): Float64Array {
  return Float64Array.from(storesOf(file).flatMap(({ numbers }) => numbers));
}

/** A copy of the model with other weights. */
export function withWeights(file: OnnxFile, weights: Float64Array): OnnxFile {
  const copy = clone(ModelProtoSchema, file) as OnnxFile;
  let start = 0;
  for (const store of storesOf(copy))
    store.write([...weights.subarray(start, (start += store.numbers.length))]);
  return copy;
}

/** Whether two models differ in nothing but their weights, and in names and notes that change no answer. */
export function differOnlyInWeights(first: OnnxFile, second: OnnxFile): boolean {
  const [left, right] = [first, second].map((file) => {
    const { graph } = withWeights(file, weightsOf(file).fill(0));
    const node = graph.node.map((own) => ({ ...own, name: '', docString: '', metadataProps: [] }));
    const bare = { ...graph, node, name: '', docString: '', valueInfo: [], metadataProps: [] };
    return toBinary(GraphProtoSchema, bare);
  });
  return Buffer.compare(left, right) === 0;
}
