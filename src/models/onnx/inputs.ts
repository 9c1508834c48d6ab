import { TensorProto_DataType as Type } from 'onnx-buf';
import { InputError } from '../../protocol/errors';
import type { ModelInput } from '../model';
import { textsOf } from './attributes';
import { type Graph, widthOf } from './graph';

const TYPES: Record<number, ModelInput['type'] | undefined> = {
  [Type.STRING]: 'text',
  [Type.BOOL]: 'boolean',
  [Type.FLOAT]: 'number',
  [Type.DOUBLE]: 'number',
  [Type.FLOAT16]: 'number',
  [Type.BFLOAT16]: 'number',
};

export function describeInputs(graph: Graph): ModelInput[] {
  const inputs = graph.inputs.map((input): ModelInput => {
    const type = TYPES[input.type] ?? 'integer';
    const categories = type === 'text' ? categoriesOf(graph, input.name) : undefined;
    return { name: input.name, type, width: widthOf(input), categories };
  });
  if (inputs.length === 0 || inputs.filter(({ width }) => width === undefined).length > 1) {
    throw new InputError(
      `${graph.name} does not say how many columns its inputs take. Export it with a fixed width for each input.`,
    );
  }
  return inputs;
}

const CARRIERS = ['Identity', 'Cast', 'Reshape', 'Flatten', 'Squeeze', 'Unsqueeze'];
const LISTS: Record<string, string | undefined> = {
  OneHotEncoder: 'cats_strings',
  CategoryMapper: 'cats_strings',
  LabelEncoder: 'keys_strings',
};

/** The texts that the encoders reading a tensor know, unless something else reads it too. */
function categoriesOf(graph: Graph, tensor: string): string[] | undefined {
  const lists = graph.nodes
    .filter((node) => node.input.includes(tensor))
    .map((node) => {
      if (CARRIERS.includes(node.opType)) return categoriesOf(graph, node.output[0]);
      const list = LISTS[node.opType];
      // An imputer's encoder names only the missing value and passes all else on.
      const known = list ? textsOf(node, list) : [];
      return known.length > 1 ? known : undefined;
    });
  return lists.length > 0 && lists.every((list) => list !== undefined)
    ? [...new Set(lists.flat())]
    : undefined;
}
