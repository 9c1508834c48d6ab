import { numberFormat } from './describe';
import type { RowView } from '../messages/requests';

/** A row's prediction for reading: a classifier's as a percentage, on whichever scale it was explained. */
export function predictionText({
  summary,
  explanation,
  probability = explanation.prediction,
}: RowView): string {
  if (summary.classes && summary.outcome === undefined) return chanceText(probability);
  const prediction = summary.outcome === undefined ? probability : explanation.prediction;
  return numberFormat(Math.abs(prediction), 4)(prediction);
}

function chanceText(probability: number): string {
  if (probability > 0 && probability < 0.001) return 'under 0.1%';
  if (probability < 1 && probability > 0.999) return 'over 99.9%';
  return `${(100 * probability).toFixed(Math.abs(probability - 0.5) > 0.4 ? 1 : 0)}%`;
}
