import type { Numbers } from '../../learn/network/network';
import { accuracy, auc, rSquared, type Score } from '../../math/metrics';
import { mean } from '../../math/vectors';
import type { AcquisitionMetric } from '../../protocol/results/acquire';

const METRICS = { auc, accuracy, rSquared };

/** How a regression's first output becomes its prediction. */
export interface Standard {
  centre: number;
  spread: number;
}

/** Scores the predictor's outputs, one list of them for each row. */
export type Judge = (outputs: Numbers[]) => Score;

/** AUROC needs both of two classes among the rows. */
export function metricFor(classCount: number, truths: Float64Array): AcquisitionMetric {
  if (classCount === 0) return 'rSquared';
  return classCount === 2 && new Set(truths).size === 2 ? 'auc' : 'accuracy';
}

export const scoreOf = (
  metric: AcquisitionMetric,
  truths: Float64Array,
  predictions: ArrayLike<number>,
): Score => METRICS[metric](truths, predictions);

export function judgeOf(
  metric: AcquisitionMetric,
  truths: Float64Array,
  { centre, spread }: Standard,
): Judge {
  return (outputs) =>
    scoreOf(
      metric,
      truths,
      outputs.flatMap((own) => (metric === 'rSquared' ? centre + spread * own[0] : [...own])),
    );
}

/** The mean of scores of the same rows, whose errors go together. */
export function meanOf(scores: Score[]): Score {
  return {
    value: mean(scores.map(({ value }) => value)),
    influence: scores[0].influence.map((_, row) => mean(scores.map(({ influence }) => influence[row]))),
  };
}
