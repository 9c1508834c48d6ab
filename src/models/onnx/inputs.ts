import { type NodeProto, TensorProto_DataType as Type } from 'onnx-buf';
import { range, sum } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import { LIMITS } from '../../protocol/limits';
import type { Categories, ModelInput } from '../model';
import { integerOf, numbersOf, textsOf } from './attributes';
import { type Graph, widthOf } from './graph';
import { RESHAPING } from './outputs';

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
    const width = widthOf(input);
    // No table fills a wider input, which the mapping will say.
    const places = range(width && width <= LIMITS.columns.most ? width : 0);
    const categories = places.map((place) => joined(encodersOf(graph, input.name, place)));
    return { name: input.name, type: TYPES[input.type] ?? 'integer', width, categories };
  });
  if (inputs.length === 0 || inputs.filter(({ width }) => width === undefined).length > 1) {
    throw new InputError(
      `${graph.name} does not say how many columns its inputs take. Export it with a fixed width for each input.`,
    );
  }
  return inputs;
}

/** A column is categorical if encoders, and nothing else, read it. */
function joined(readers: (Categories | undefined)[]): Categories | undefined {
  if (readers.length === 0 || !readers.every((reader) => reader !== undefined)) return undefined;
  return {
    known: [...new Set(readers.flatMap(({ known }) => known))],
    isStrict: readers.some(({ isStrict }) => isStrict),
  };
}

/** Follows one column of a tensor to each node that uses its value. A node that is no encoder gives undefined. */
function encodersOf(graph: Graph, input: string, start: number): (Categories | undefined)[] {
  const found: (Categories | undefined)[] = [];
  // The map grows as it is walked, and paths that meet again are followed once.
  const reached = new Map([[`${start} ${input}`, { tensor: input, place: start }]]);
  for (const { tensor, place } of reached.values()) {
    for (const node of graph.readers(tensor)) {
      const places = movedTo(graph, node, tensor, place);
      if (!places) found.push(categoriesOf(graph, node));
      for (const next of places ?? [])
        reached.set(`${next} ${node.output[0]}`, { tensor: node.output[0], place: next });
    }
  }
  return found;
}

/** Where a node that only moves columns about puts this one. Undefined for any other node. */
function movedTo(graph: Graph, node: NodeProto, tensor: string, place: number): number[] | undefined {
  if (RESHAPING.includes(node.opType)) return [place];
  if (node.opType === 'Concat') {
    const offset = sum(
      node.input.slice(0, node.input.indexOf(tensor)).map((name) => inputWidth(graph, name)),
    );
    return Number.isNaN(offset) ? undefined : [offset + place];
  }
  const [first, second] = node.input.slice(1).map((name) => graph.constantOf(name)?.values);
  if (node.input[0] !== tensor || !first) return undefined;
  if (node.opType === 'Slice')
    return second && (place >= first.at(-1)! && place < second.at(-1)! ? [place - first.at(-1)!] : []);
  const picksColumns =
    node.opType === 'ArrayFeatureExtractor' || (node.opType === 'Gather' && integerOf(node, 'axis', 0) !== 0);
  return picksColumns ? range(first.length).filter((at) => first[at] === place) : undefined;
}

/** The width of a tensor that is one of the model's inputs, perhaps converted; else NaN. */
function inputWidth(graph: Graph, tensor: string): number {
  const node = graph.producer(tensor);
  if (node) return RESHAPING.includes(node.opType) ? inputWidth(graph, node.input[0]) : NaN;
  const input = graph.inputs.find(({ name }) => name === tensor);
  return (input && widthOf(input)) ?? NaN;
}

function categoriesOf(graph: Graph, node: NodeProto): Categories | undefined {
  const embedding = node.opType === 'Gather' ? graph.constants.get(node.input[0]) : undefined;
  if (embedding) return { known: range(Number(embedding.dims[0])).map(String), isStrict: true };
  if (!['OneHotEncoder', 'CategoryMapper', 'LabelEncoder'].includes(node.opType)) return undefined;
  const known = [
    ...['cats_strings', 'keys_strings'].flatMap((name) => textsOf(node, name)),
    ...['cats_int64s', 'keys_int64s'].flatMap((name) =>
      node.opType === 'CategoryMapper' ? [] : numbersOf(node, name).map(String),
    ),
  ];
  // An imputer's encoder names only the missing value, and passes all else on.
  if (known.length < (node.opType === 'OneHotEncoder' ? 1 : 2)) return undefined;
  return { known, isStrict: node.opType === 'OneHotEncoder' && integerOf(node, 'zeros', 1) === 0 };
}
