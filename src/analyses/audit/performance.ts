import {
  accuracy,
  auc,
  crossEntropy,
  meanScore,
  rSquared,
  type Score,
  squaredError,
  standardErrorOf,
} from '../../math/metrics';
import { quantile, sortPresent } from '../../math/quantiles';
import { indexOfLargest, mean, range } from '../../math/vectors';
import type { AuditMetric, Confusion } from '../../protocol/results/audit';
import type { Plot } from '../../protocol/results/plot';
import type { Job } from '../job';
import type { Sheet } from './sheet';
import { shareOf } from './statistics';
import type { Subject } from './subject';
import { figure } from './wording';

interface Metric extends Pick<AuditMetric, 'name' | 'title' | 'isHigherBetter'> {
  score(labels: Float64Array, predictions: Float64Array): Score;
}

const FOR_CLASSES: Metric[] = [
  { name: 'accuracy', title: 'Accuracy', isHigherBetter: true, score: accuracy },
  { name: 'auc', title: 'AUC', isHigherBetter: true, score: auc },
  { name: 'cross-entropy', title: 'Cross-entropy', isHigherBetter: false, score: crossEntropy },
];

const FOR_NUMBERS: Metric[] = [
  { name: 'r2', title: 'R²', isHigherBetter: true, score: rSquared },
  {
    name: 'rmse',
    title: 'RMSE',
    isHigherBetter: false,
    score(labels, predictions) {
      const { value, influence } = squaredError(labels, predictions);
      return {
        value: Math.sqrt(value),
        influence: influence.map((term) => term / (2 * Math.sqrt(value)) || 0),
      };
    },
  },
  {
    name: 'mae',
    title: 'MAE',
    isHigherBetter: false,
    score: (labels, predictions) => meanScore(labels.map((label, row) => Math.abs(label - predictions[row]))),
  },
];

/** The mean label or the classes' shares, as a prediction for every row. */
export function constantPredictions({ width }: Subject, { labels, predictions }: Sheet): Float64Array {
  const centre =
    width === 1 ? [mean(labels)] : range(width).map((output) => shareOf(labels, (label) => label === output));
  return predictions.map((_, at) => centre[at % width]);
}

/** Those that the labels define: one class alone has no AUC. */
export async function metricsOf(subject: Subject, sheet: Sheet, { checkpoint }: Job): Promise<AuditMetric[]> {
  const { labels, predictions } = sheet;
  const { train } = subject.labelled;
  const usual = constantPredictions(subject, sheet);
  const metrics: AuditMetric[] = [];
  for (const { name, title, isHigherBetter, ...metric } of subject.classes.length > 0
    ? FOR_CLASSES
    : FOR_NUMBERS) {
    await checkpoint();
    const own = metric.score(labels, predictions);
    await checkpoint();
    const constant = name === 'mae' ? usual.slice().fill(quantile(sortPresent(labels), 0.5)) : usual;
    metrics.push({
      name,
      title,
      value: own.value,
      standardError: standardErrorOf(own),
      constant: metric.score(labels, constant).value,
      train: train && metric.score(train.labels, train.predictions).value,
      isHigherBetter,
    });
  }
  return metrics.filter(({ value }) => Number.isFinite(value));
}

export function likeliest(predictions: Float64Array, width: number): number[] {
  return range(predictions.length / width).map((row) =>
    indexOfLargest(predictions.subarray(row * width, (row + 1) * width)),
  );
}

export function confusionOf({ classes, width }: Subject, { labels, predictions }: Sheet): Confusion {
  const counts = classes.map(() => classes.map(() => 0));
  likeliest(predictions, width).forEach((predicted, row) => counts[labels[row]][predicted]++);
  return { classes, counts };
}

export function residualsOf({ labels, predictions }: Sheet): Plot {
  const sorted = labels.map((label, row) => label - predictions[row]).sort();
  const [low, high] = [quantile(sorted, 0.01), quantile(sorted, 0.99)];
  const rough = (high - low) / 14 || 1;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const [first, last] = [Math.round(low / step), Math.round(high / step)];
  const shares = range(last - first + 1).fill(0);
  for (const residual of sorted)
    shares[Math.max(first, Math.min(last, Math.round(residual / step))) - first] += 1 / sorted.length;
  return {
    name: 'residuals',
    title: 'Residuals',
    finding: `Nine in ten lie between ${figure(quantile(sorted, 0.05))} and ${figure(quantile(sorted, 0.95))}. The outermost bins hold all beyond them.`,
    axes: ['label less prediction', 'share of rows'],
    entries: shares.map((_, bin) => Number(((first + bin) * step).toPrecision(12))),
    series: [{ name: 'share of rows', values: shares }],
  };
}
