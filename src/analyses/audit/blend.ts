import { fitLogistic, fitRidge, predictLinear } from '../../learn/linear/fit';
import { makeFolds } from '../../math/folds';
import { squaredErrors } from '../../math/metrics';
import { quantile, sortPresent } from '../../math/quantiles';
import { mean } from '../../math/vectors';
import { pickRows } from '../../models/rows';
import { type Predictor, predictOutOfFold, rowsOf } from './learner';
import { pickRuns } from './sheet';
import type { Subject } from './subject';

/** With more rows than this, trees need no help. */
const MOST_ROWS = 4000;
const FOLDS = 5;

/** Out-of-fold predictions of the labels by trees and a linear model, which needs far fewer rows, in the best mix. */
export async function predictBlended(
  subject: Subject,
  predictors: Predictor[],
  given: Float64Array,
): Promise<Float64Array> {
  const labels = subject.width > 1 ? given : tamed(given);
  const trees = await predictOutOfFold(subject, predictors, labels, subject.classes.length);
  if (labels.length > MOST_ROWS) return trees;
  const line = await predictLinearly(subject, predictors, labels);
  const mixes = [0, 0.25, 0.5, 0.75, 1].map((share) =>
    trees.map((own, at) => own + share * (line[at] - own)),
  );
  const losses = mixes.map((mix) => mean(squaredErrors(labels, mix)));
  return mixes[losses.indexOf(Math.min(...losses))] ?? trees;
}

/** Wild numbers are drawn in, so that a few of them cannot bend a fit. */
function tamed(values: Float64Array): Float64Array {
  const sorted = sortPresent(values);
  const [low, high] = [quantile(sorted, 0.1), quantile(sorted, 0.9)];
  const reach = high - low || Infinity;
  return values.map((value) => Math.max(low - reach, Math.min(high + reach, value)));
}

async function predictLinearly(
  subject: Subject,
  predictors: Predictor[],
  labels: Float64Array,
): Promise<Float64Array> {
  const { width, checkpoint } = subject;
  const rows = rowsOf(
    labels.length,
    predictors.map(({ values, isCategory }) => (isCategory ? values : tamed(values))),
  );
  const options = { categorical: predictors.map(({ isCategory }) => isCategory), ridge: 10, checkpoint };
  const predictions = new Float64Array(labels.length * width);
  const folds = makeFolds(
    labels.length,
    FOLDS,
    subject.random('linear folds'),
    width > 1 ? labels : undefined,
  );
  for (const { training, heldOut } of folds) {
    const [seen, taught] = [pickRows(rows, training), pickRuns(labels, training)];
    const line = await (width > 1
      ? fitLogistic(seen, taught, width, options)
      : fitRidge(seen, taught, options));
    const own = predictLinear(line, pickRows(rows, heldOut));
    heldOut.forEach((row, at) => predictions.set(own.subarray(at * width, (at + 1) * width), row * width));
  }
  return predictions;
}
