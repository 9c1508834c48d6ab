import type { NodeProto } from 'onnx-buf';
import { range, sum } from '../../../math/vectors';
import { attribute, floatOf, integerOf, numbersOf, textOf } from '../attributes';
import { postTransformOf } from '../outputs';
import { ensembleForms } from './ensemble-forms';
import {
  alongAxis,
  broadcast,
  chunks,
  combine,
  constantForm,
  type Form,
  isConstant,
  sizeOf,
  take,
  type Traced,
} from './forms';

/** One output of one node, to be traced. */
export interface Step {
  node: NodeProto;
  /** An optional input that was left out is undefined. */
  inputs: Traced[];
  /** Which of the node's outputs this is, and the shapes of them all. */
  output: number;
  shapes: number[][];
  shape: number[];
  isFloat: boolean;
  /** The output's element at `index`, as an unknown function of `sources`. */
  opaque: (index: number, sources: Form[]) => Form;
}

/** Gives the output's forms, or undefined if every element may depend on every input. */
type Rule = (step: Step) => Form[] | undefined;

const keep: Rule = ({ inputs }) => inputs[0].forms;

const elementwise: Rule = ({ inputs, shape, opaque }) => {
  const stretched = inputs.filter(Boolean).map((input) => broadcast(input, shape));
  const sourcesOf = (index: number): Form[] => stretched.map((forms) => forms[index]);
  return range(sizeOf(shape)).map((index) => opaque(index, sourcesOf(index)));
};

/** Each element of one input becomes a run of elements, as in a one-hot encoding or an embedding. */
function spread({ shape, opaque }: Step, source: Traced): Form[] {
  const run = sizeOf(shape) / source.forms.length;
  return range(sizeOf(shape)).map((index) => opaque(index, [source.forms[Math.floor(index / run)]]));
}

/** Elementwise, and linear wherever `linear` gives a form. */
function arithmetic(linear: (operands: Form[]) => Form | undefined): Rule {
  return ({ inputs, shape, isFloat, opaque }) => {
    const stretched = inputs.map((input) => broadcast(input, shape));
    return range(sizeOf(shape)).map((index) => {
      const operands = stretched.map((forms) => forms[index]);
      return (isFloat ? linear(operands) : undefined) ?? opaque(index, operands);
    });
  };
}

const total = (forms: Form[], factor = 1): Form =>
  combine(forms, new Array<number>(forms.length).fill(factor));
const constantsOf = (tensor: Traced | undefined): number[] | undefined =>
  tensor?.forms.every(isConstant) ? tensor.forms.map((form) => form.constant) : undefined;

/** A list that older opsets give as an attribute and newer ones as an input. */
function listArgument({ node, inputs }: Step, name: string, position: number): number[] | undefined {
  return attribute(node, name) ? numbersOf(node, name) : constantsOf(inputs[position]);
}

function gather(step: Step, axis: number): Form[] | undefined {
  const [table, places] = step.inputs;
  const fixed = constantsOf(places);
  if (fixed) return take(table, axis, fixed);
  const isLookUp = table.forms.every(isConstant) && sizeOf(table.shape.slice(0, axis)) === 1;
  return isLookUp ? spread(step, places) : undefined;
}

const slice: Rule = (step) => {
  const starts = listArgument(step, 'starts', 1);
  if (!starts || !step.inputs.slice(1).filter(Boolean).every(constantsOf)) return undefined;
  const axes = listArgument(step, 'axes', 3) ?? range(starts.length);
  const strides = listArgument(step, 'steps', 4);
  let tensor = step.inputs[0];
  axes.forEach((signedAxis, index) => {
    const axis = (signedAxis + tensor.shape.length) % tensor.shape.length;
    const size = tensor.shape[axis];
    const first = Math.min(size - 1, Math.max(0, starts[index] < 0 ? starts[index] + size : starts[index]));
    const places = range(step.shape[axis]).map((place) => first + place * (strides?.[index] ?? 1));
    tensor = { shape: tensor.shape.with(axis, places.length), forms: take(tensor, axis, places) };
  });
  return tensor.forms;
};

const split: Rule = ({ node, inputs, output, shapes }) => {
  const axis = integerOf(node, 'axis', 0);
  const sizes = shapes.map((shape) => shape.at(axis) ?? 0);
  const first = sum(sizes.slice(0, output));
  const places = range(sizes[output]).map((place) => first + place);
  return take(inputs[0], axis, places);
};

const concat: Rule = ({ node, inputs }) => {
  const parts = inputs
    .map((input) => alongAxis(input, integerOf(node, 'axis', 1)))
    .filter((part) => part.length);
  return parts[0].flatMap((_, outer) => parts.flatMap((part) => part[outer].flat()));
};

function reduce(isMean: boolean): Rule {
  return (step) => {
    const [input] = step.inputs;
    const axes = listArgument(step, 'axes', 1);
    if (axes?.length !== 1) return undefined;
    return alongAxis(input, axes[0]).flatMap((line) =>
      line[0].map((_, inner) => {
        const terms = line.map((forms) => forms[inner]);
        return total(terms, isMean ? 1 / terms.length : 1);
      }),
    );
  };
}

/** Beyond this, a layer belongs to a network that is no sum of terms anyway. */
const MOST_PRODUCTS = 2_000_000;

/** Each row of `input` times each list of weights. */
function product(input: Traced, weights: number[][]): Form[] | undefined {
  if (sum(input.forms.map((form) => form.weights.size)) * weights.length > MOST_PRODUCTS) return undefined;
  return chunks(input.forms, weights[0].length).flatMap((row) =>
    weights.map((factors) => combine(row, factors)),
  );
}

function weightLists(matrix: Traced, isTransposed: boolean): number[][] | undefined {
  const values = constantsOf(matrix);
  if (!values || matrix.shape.length > 2) return undefined;
  const rows = chunks(values, matrix.shape[1] ?? 1);
  return isTransposed ? rows : rows[0].map((_, column) => rows.map((row) => row[column]));
}

const matMul: Rule = ({ inputs }) => {
  const weights = weightLists(inputs[1], false);
  return weights && product(inputs[0], weights);
};

const gemm: Rule = ({ node, inputs, shape }) => {
  const weights = weightLists(inputs[1], integerOf(node, 'transB', 0) === 1);
  if (!weights || integerOf(node, 'transA', 0) === 1) return undefined;
  const bias = broadcast(inputs[2] ?? { shape: [], forms: [constantForm(0)] }, shape);
  const factors = [floatOf(node, 'alpha', 1), floatOf(node, 'beta', 1)];
  return product(inputs[0], weights)?.map((form, index) => combine([form, bias[index]], factors));
};

const linearModel: Rule = ({ node, inputs, output, shape }) => {
  if (postTransformOf(node) !== 'NONE' || output !== node.output.length - 1) return undefined;
  const intercepts = numbersOf(node, 'intercepts');
  const weights = chunks(numbersOf(node, 'coefficients'), inputs[0].forms.length);
  const scores = weights.map((factors, index) => combine(inputs[0].forms, factors, intercepts[index] ?? 0));
  return scores.length === 1 && sizeOf(shape) === 2 ? [combine(scores, [-1]), scores[0]] : scores;
};

const scaler: Rule = ({ node, inputs }) => {
  const [offsets, scales] = [numbersOf(node, 'offset'), numbersOf(node, 'scale')];
  return inputs[0].forms.map((form, index) => {
    const scale = scales[index % scales.length] ?? 1;
    return combine([form], [scale], -scale * (offsets[index % offsets.length] ?? 0));
  });
};

const batchNormalization: Rule = ({ node, inputs }) => {
  const [scales, offsets, means, variances] = inputs.slice(1).map(constantsOf);
  if (!scales || !offsets || !means || !variances || inputs[0].forms.length !== scales.length)
    return undefined;
  return inputs[0].forms.map((form, index) => {
    const factor = scales[index] / Math.sqrt(variances[index] + floatOf(node, 'epsilon', 1e-5));
    return combine([form], [factor], offsets[index] - factor * means[index]);
  });
};

/** With a linear kernel, the support vectors add up to one list of weights. */
const supportVectors: Rule = ({ node, inputs, output, shape }) => {
  const { forms } = inputs[0];
  const [rho, ...more] = numbersOf(node, 'rho');
  const isMargin =
    postTransformOf(node) === 'NONE' && !attribute(node, 'prob_a') && integerOf(node, 'one_class', 0) === 0;
  const isLinear = textOf(node, 'kernel_type', 'LINEAR') === 'LINEAR' && more.length === 0;
  const vectors = chunks(numbersOf(node, 'support_vectors'), forms.length);
  if (!isMargin || !isLinear || vectors.length === 0 || output !== node.output.length - 1) return undefined;
  const coefficients = numbersOf(node, 'coefficients');
  const weights = forms.map((_, index) => sum(vectors.map((vector, at) => coefficients[at] * vector[index])));
  const margin = combine(forms, weights, rho);
  return sizeOf(shape) === 2 ? [combine([margin], [-1]), margin] : [margin];
};

const oneRule = (names: string, rule: Rule): [string, Rule][] => names.split(' ').map((name) => [name, rule]);

/** How each operator's output depends on its inputs. One that is not listed mixes them all. */
export const RULES = new Map<string, Rule>([
  ...oneRule('Identity Reshape Flatten Squeeze Unsqueeze', keep),
  ...oneRule(
    'Imputer Binarizer LabelEncoder CategoryMapper Where Clip Min Max Mod Pow StringConcat',
    elementwise,
  ),
  ...oneRule('Equal Less LessOrEqual Greater GreaterOrEqual IsNaN IsInf Not And Or Xor', elementwise),
  ...oneRule('Abs Sign Floor Ceil Round Sqrt Reciprocal Exp Log Erf Sin Cos Tanh', elementwise),
  ...oneRule('Relu LeakyRelu Elu Selu Gelu Sigmoid Softplus Cast CastLike', elementwise),
  ...oneRule('Add Sum', arithmetic(total)),
  ...oneRule('LinearRegressor LinearClassifier', linearModel),
  ...oneRule('TreeEnsemble TreeEnsembleRegressor TreeEnsembleClassifier', ensembleForms),
  ['Sub', arithmetic((operands) => combine(operands, [1, -1]))],
  ['Neg', arithmetic((operands) => total(operands, -1))],
  ['Mean', arithmetic((operands) => total(operands, 1 / operands.length))],
  [
    'Mul',
    arithmetic(([a, b]) =>
      isConstant(a) ? total([b], a.constant) : isConstant(b) ? total([a], b.constant) : undefined,
    ),
  ],
  ['Div', arithmetic(([a, b]) => (isConstant(b) ? total([a], 1 / b.constant) : undefined))],
  ['Expand', ({ inputs, shape }) => broadcast(inputs[0], shape)],
  ['Transpose', (step) => (step.shape.filter((size) => size > 1).length <= 1 ? keep(step) : undefined)],
  ['OneHotEncoder', (step) => spread(step, step.inputs[0])],
  ['OneHot', (step) => (integerOf(step.node, 'axis', -1) === -1 ? spread(step, step.inputs[0]) : undefined)],
  ['Gather', (step) => gather(step, integerOf(step.node, 'axis', 0))],
  ['ArrayFeatureExtractor', (step) => gather(step, -1)],
  ['FeatureVectorizer', ({ inputs }) => inputs.flatMap((input) => input.forms)],
  ['Slice', slice],
  ['Split', split],
  ['Concat', concat],
  ['ReduceSum', reduce(false)],
  ['ReduceMean', reduce(true)],
  ['MatMul', matMul],
  ['Gemm', gemm],
  ['Scaler', scaler],
  ['BatchNormalization', batchNormalization],
  ...oneRule('SVMRegressor SVMClassifier', supportVectors),
]);
