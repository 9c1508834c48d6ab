import { auc, crossEntropies, meanScore, rSquared, type Score, squaredErrors } from '../../math/metrics';
import type { ValueMetric } from '../../protocol/options/row-value';

type Scoring = (labels: Float64Array, predictions: Float64Array) => Score;

/** Probabilities this close are equal but for rounding. */
const TIE = 1e-9;

/** Higher is better in all of them, so errors are negated. */
export const SCORINGS: Record<ValueMetric, Scoring> = {
  accuracy: (labels, predictions) => meanScore(hits(labels, predictions)),
  auc,
  r2: rSquared,
  'cross-entropy': (labels, predictions) => meanScore(negated(crossEntropies(labels, predictions))),
  'squared-error': (labels, predictions) => meanScore(negated(squaredErrors(labels, predictions))),
  'absolute-error': (labels, predictions) =>
    meanScore(labels.map((label, row) => -Math.abs(label - predictions[row]))),
};

function negated(losses: Float64Array): Float64Array {
  return losses.map((loss) => -loss);
}

/** Classes that tie for the lead share the hit. Small sets tie often, and the first class must not gain by it. */
function hits(labels: Float64Array, probabilities: Float64Array): Float64Array {
  const width = probabilities.length / labels.length;
  const shares = new Float64Array(labels.length);
  for (let row = 0; row < labels.length; row++) {
    const own = probabilities[row * width + labels[row]];
    let leaders = 0;
    for (let at = row * width; at < (row + 1) * width; at++) {
      if (probabilities[at] > own + TIE) leaders = Infinity;
      else if (probabilities[at] >= own - TIE) leaders++;
    }
    shares[row] = 1 / leaders;
  }
  return shares;
}
