import { create } from '@bufbuild/protobuf';
import { type NodeProto, NodeProtoSchema, TensorProto_DataType as Type, type ValueInfoProto } from 'onnx-buf';
import { InputError } from '../../protocol/errors';
import { listOf, quote } from '../../protocol/words';
import type { Link } from '../links';
import { integerOf, numbersOf, tensorTexts, textOf, textsOf } from './attributes';
import type { Graph } from './graph';

/** Where in a graph the prediction is, and what the graph says about it. */
export interface Outputs {
  prediction: string;
  /** Class labels, if the file has them. */
  labels?: string[];
  /** The output that names each row's class. */
  label?: string;
  /** The prediction comes straight from a weighted sum, so nothing keeps it between 0 and 1. */
  isUnbounded: boolean;
  /** The scores that a final sigmoid or softmax turns into the prediction. */
  scores?: { tensor: string; link: Link };
  /** The graph is a converted regressor, so several outputs are no classes. */
  isRegressor: boolean;
}

const FLOAT_TYPES: number[] = [Type.FLOAT, Type.DOUBLE, Type.FLOAT16];
export const RESHAPING = ['Identity', 'Cast', 'Reshape', 'Flatten', 'Squeeze', 'Unsqueeze'];
/** What exporters put between the link and the output, such as joining 1 - p and p. */
const AFTER_LINK = [...RESHAPING, 'Concat', 'Sub', 'Normalizer', 'Div', 'ReduceSum', 'Abs'];
const LINKS: Record<string, Link | undefined> = {
  Sigmoid: 'sigmoid',
  Softmax: 'softmax',
  LogSoftmax: 'softmax',
  LOGISTIC: 'sigmoid',
  SOFTMAX: 'softmax',
  SOFTMAX_ZERO: 'softmax',
};

export function findOutputs(graph: Graph, producerName: string, chosen?: string): Outputs {
  const prediction = findPrediction(graph, chosen);
  const labels = findLabels(graph);
  const isConverted =
    /skl2onnx|onnxmltools|catboost/i.test(producerName) ||
    graph.nodes.some((node) => node.opType.endsWith('Regressor'));
  const scores = findScores(graph, prediction);
  const label = graph.outputs.find((output) => [Type.STRING, Type.INT64].includes(elementType(output)))?.name;
  const isUnbounded =
    !scores && /^(Gemm|MatMul|Add|LinearClassifier)$/.test(source(graph, prediction)?.opType ?? '');
  return { prediction, labels, label, isUnbounded, scores, isRegressor: isConverted && !labels && !scores };
}

function findPrediction(graph: Graph, chosen: string | undefined): string {
  const outputs = graph.outputs.filter(({ name }) => chosen === undefined || name === chosen);
  const names = listOf(graph.outputs.map(({ name }) => name));
  if (chosen !== undefined && outputs.length === 0) {
    throw new InputError(`${graph.name} has no output ${quote(chosen)}. Choose one of ${names}.`);
  }
  const zipMap = outputs.map(({ name }) => source(graph, name)).find((node) => node?.opType === 'ZipMap');
  if (zipMap) return zipMap.input[0];

  const floats = outputs
    .filter((output) => FLOAT_TYPES.includes(elementType(output)))
    .map(({ name }) => name);
  const numbers = outputs.filter((output) => ![Type.STRING, Type.UNDEFINED].includes(elementType(output)));
  const prediction =
    slicedWhole(graph, floats) ??
    floats.find((name) => /prob/i.test(name)) ??
    floats.find((name) => /logit|score|predict/i.test(name)) ??
    floats.at(0) ??
    numbers.at(0)?.name;
  if (prediction !== undefined) return prediction;
  throw new InputError(
    `${graph.name} gives no numbers to explain in ${names}. Export it with its probabilities or scores.`,
  );
}

function elementType({ type }: ValueInfoProto): Type {
  return type?.value.case === 'tensorType' ? type.value.value.elemType : Type.UNDEFINED;
}

/** The node that computes a tensor, looking through those that only reshape it. */
function source(graph: Graph, tensor: string): NodeProto | undefined {
  const node = graph.producer(tensor);
  return node && RESHAPING.includes(node.opType) ? source(graph, node.input[0]) : node;
}

/** skl2onnx can give each class an output of its own, all sliced from one tensor. */
function slicedWhole(graph: Graph, outputs: string[]): string | undefined {
  const wholes = outputs
    .map((name) => source(graph, name))
    .map((n) => (n?.opType === 'Slice' ? n.input[0] : undefined));
  return outputs.length > 1 && new Set(wholes).size === 1 ? wholes[0] : undefined;
}

function findLabels(graph: Graph): string[] | undefined {
  const sources = graph.outputs.flatMap(({ name }) => source(graph, name) ?? []);
  // A label that is looked up in a list overrides the labels of the classifiers inside an ensemble.
  const lists = sources
    .filter((node) => node.opType === 'ArrayFeatureExtractor' || node.opType === 'Gather')
    .flatMap((node) => graph.constants.get(node.input[0]) ?? [])
    .filter((list) => list.dims.length === 1)
    .map(tensorTexts);
  const zipMaps = sources.filter((node) => node.opType === 'ZipMap').map(labelsOf);
  const classifiers = graph.nodes.filter((node) => node.opType.endsWith('Classifier')).map(labelsOf);
  return [...zipMaps, ...lists, ...classifiers.reverse()].find((labels) => labels.length > 0);
}

function labelsOf(node: NodeProto): string[] {
  const numbers = [...numbersOf(node, 'classlabels_int64s'), ...numbersOf(node, 'classlabels_ints')];
  return [...textsOf(node, 'classlabels_strings'), ...numbers.map(String)];
}

/** A guess from the graph's shape. The caller checks it against real predictions. */
function findScores(graph: Graph, prediction: string): Outputs['scores'] {
  const ends = new Set<NodeProto>();
  const seen = new Set<NodeProto>();
  const visit = (tensor: string): void => {
    const node = graph.producer(tensor);
    if (!node || node.opType === 'Constant' || seen.has(node)) return;
    seen.add(node);
    if (!AFTER_LINK.includes(node.opType)) ends.add(node);
    else (RESHAPING.includes(node.opType) ? node.input.slice(0, 1) : node.input).forEach(visit);
  };
  visit(prediction);
  if (ends.size !== 1) return undefined;

  const [node] = ends;
  const ownLink = LINKS[node.opType];
  if (ownLink) return { tensor: node.input[0], link: ownLink };
  const link = LINKS[postTransformOf(node)];
  return link && { tensor: addWithoutLink(graph, node), link };
}

export function postTransformOf(node: NodeProto): string {
  if (node.opType !== 'TreeEnsemble') return textOf(node, 'post_transform', 'NONE');
  const code = integerOf(node, 'post_transform', 0);
  return ['NONE', 'SOFTMAX', 'LOGISTIC', 'SOFTMAX_ZERO', 'PROBIT'][code];
}

/** Adds a twin of a node that has its link built in, and returns the twin's scores. */
function addWithoutLink(graph: Graph, node: NodeProto): string {
  const output = node.output.map((name) => `attrix/scores/${name}`);
  const attribute = node.attribute.filter(({ name }) => name !== 'post_transform');
  graph.add(
    create(NodeProtoSchema, {
      opType: node.opType,
      domain: node.domain,
      input: node.input,
      output,
      attribute,
    }),
  );
  return output[output.length - 1];
}
