import { TREE_RULES } from '../../../learn/learners/trees';
import { labelVariance, LEAST_PROBABILITY } from '../../../math/metrics';
import type { Assignment } from '../rows/method';

/** The range that one row's gain can span (Namba et al., Section 4.2 and Proposition 1), and what that assumes. */
export function rewardWidth({ valuation, standIn: { metric, name, lesson } }: Assignment): {
  width: number;
  assumption: string;
} {
  const { task, training, validation } = valuation;
  const variance = labelVariance(validation.labels, lesson.outputs).value;
  if (task === 'classification') {
    // Squared errors are summed over the classes, and come to at most 2.
    const spans = { 'cross-entropy': -Math.log(LEAST_PROBABILITY), 'squared-error': 2, r2: 2 / variance };
    return { width: 2 * (metric in spans ? spans[metric as keyof typeof spans] : 1), assumption: '' };
  }
  const labels = Float64Array.from([...training.labels, ...validation.labels]).sort();
  const span = labels[labels.length - 1] - labels[0];
  const assumption = " if predictions stay within the labels' range";
  if (metric === 'absolute-error') return { width: 2 * span, assumption };
  const square = span ** 2 / (metric === 'r2' ? variance : 1);
  return name === 'tree'
    ? { width: (4 * square) / (TREE_RULES.leastLeafRows + 1), assumption: ' if the tree keeps its splits' }
    : { width: 2 * square, assumption };
}
