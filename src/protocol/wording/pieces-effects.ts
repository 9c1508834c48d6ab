import { rowFormat } from './describe';
import { measuredText } from '../results/interactions';
import { badgeOf } from '../results/ranks';
import type { RowExplanation } from '../results/results';

/** Each value as a share of the largest, from -1 to 1. */
export function sharesOf({ values }: RowExplanation): number[] {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return values.map((value) => value / (largest || 1));
}

/** Returns a function that words one piece's value, as `+0.31 ± 0.02, rank 1 (certain)`. */
export function describeEffect(explanation: RowExplanation): (piece: number) => string {
  const { values, standardErrors } = explanation;
  const format = rowFormat(explanation);
  const { ranking, certified } = badgeOf(explanation);
  return (piece) => {
    const rank = ranking.indexOf(piece);
    const value = measuredText({ value: values[piece], standardError: standardErrors[piece] }, format);
    return `${value}, rank ${rank + 1}${rank < certified ? ' (certain)' : ''}`;
  };
}
