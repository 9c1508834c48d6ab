import type { NodeProto } from 'onnx-buf';
import { range } from '../../../math/vectors';
import { integerOf, numbersOf, textOf } from '../attributes';
import { postTransformOf } from '../outputs';
import { atomForm, columnsOf, combine, type Form, sizeOf, type Traced } from './forms';

interface EnsembleStep {
  node: NodeProto;
  inputs: Traced[];
  output: number;
  shape: number[];
}

/** An ensemble's scores in terms of its sums of leaves, following the runtime where the standard is vague. */
export function ensembleForms({ node, inputs, output, shape }: EnsembleStep): Form[] | undefined {
  const factor = leafFactor(node);
  if (!factor || postTransformOf(node) !== 'NONE' || output !== node.output.length - 1) return undefined;

  const features = inputs[0].forms.map((form, index) => ({
    tensor: node.input[0],
    index,
    columns: columnsOf([form]),
  }));
  const columns = columnsOf(inputs[0].forms);
  const bases = numbersOf(node, 'base_values');
  const score = (target: number, base = 0): Form =>
    combine([atomForm({ node, target, features, columns })], [factor], base);

  const classes = [...new Set(numbersOf(node, 'class_ids'))];
  if (sizeOf(shape) !== 2 || classes.length !== 1) return range(sizeOf(shape)).map((t) => score(t, bases[t]));
  // Two classes share one score. Leaves that are never negative are taken for probabilities.
  const second = score(classes[0], bases.at(-1));
  const isProbability = bases.length < 2 && numbersOf(node, 'class_weights').every((weight) => weight >= 0);
  return [combine([second], [-1], isProbability ? 1 : 0), second];
}

/** What each leaf counts for, or undefined when the trees are joined by a minimum or maximum. */
function leafFactor(node: NodeProto): number | undefined {
  const isCompact = node.opType === 'TreeEnsemble';
  const aggregate = isCompact
    ? ['AVERAGE', 'SUM'].at(integerOf(node, 'aggregate_function', 1))
    : textOf(node, 'aggregate_function', 'SUM');
  if (aggregate === 'SUM') return 1;
  if (aggregate !== 'AVERAGE') return undefined;
  return (
    1 / (isCompact ? numbersOf(node, 'tree_roots').length : new Set(numbersOf(node, 'nodes_treeids')).size)
  );
}
