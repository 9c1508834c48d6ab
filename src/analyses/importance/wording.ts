import { type Score, standardErrorOf } from '../../math/metrics';
import { byMagnitude, INTERVAL_WIDTH, numberFormat } from '../../protocol/wording/describe';
import type { Scores } from '../../protocol/results/importance';
import type { Examples } from './examples';
import { isLoss, METRIC_UNITS } from './labelled';

export type Estimates = Pick<Scores, 'values' | 'standardErrors'>;

export function estimatesOf(scores: Score[]): Estimates {
  return { values: scores.map(({ value }) => value), standardErrors: scores.map(standardErrorOf) };
}

/** The features that are above zero by more than their interval, from the largest down. */
export function clearlyPositive({ values, standardErrors }: Estimates): number[] {
  return byMagnitude(values).filter((at) => values[at] > INTERVAL_WIDTH * standardErrors[at]);
}

/** Those whose `reliance` is over twice their `need`, by more than both intervals and a hundredth of the largest. */
export function replaceable(reliance: Estimates, need: Estimates): number[] {
  const least = Math.max(...reliance.values) / 100;
  return clearlyPositive(reliance).filter((at) => {
    const reach = INTERVAL_WIDTH * Math.hypot(reliance.standardErrors[at], need.standardErrors[at]);
    const needed = Math.max(0, need.values[at]);
    return reliance.values[at] - needed > Math.max(needed, reach, least);
  });
}

export function numberText(value: number): string {
  return numberFormat(Math.abs(value))(value);
}

/** `0.312 ± 0.020`. */
export function intervalText(value: number, standardError: number): string {
  const format = numberFormat(Math.max(Math.abs(value), INTERVAL_WIDTH * standardError));
  return `${format(value)} ± ${format(INTERVAL_WIDTH * standardError)}`;
}

export function shareText(share: number): string {
  return `${(100 * share).toFixed(share < 0.1 ? 1 : 0)}%`;
}

/** `rise in mean squared error`, `fall in AUC`. */
export function worseningOf({ metric }: Examples): string {
  return `${isLoss(metric) ? 'rise' : 'fall'} in ${METRIC_UNITS[metric]}`;
}

/** A loss from `lossOn`, as its metric. */
export function metricText({ metric }: Examples, loss: Score): string {
  const value = isLoss(metric) ? loss.value : -loss.value;
  return `${METRIC_UNITS[metric].split(',')[0]} ${intervalText(value, standardErrorOf(loss))}`;
}
