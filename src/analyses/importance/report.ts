import { INTERVAL_WIDTH, numberFormat } from '../../protocol/wording/describe';
import type { ImportanceResult } from '../../protocol/results/importance';
import { listOf } from '../../protocol/words';
import { alignColumns, factLines, plainLines, plotLines, type Report } from '../output/report';

export function importanceReport(result: ImportanceResult): Report {
  const { features, values, beside, findings, facts, plots, harmful, title, unit } = result;
  const all = [result, ...beside];
  const order = [...features.keys()].sort((a, b) => values[b] - values[a]);
  return {
    result,
    table: () => ({
      header: ['feature', ...all.flatMap(({ method }) => [method, `${method} standard error`])],
      rows: order.map((at) => [
        features[at],
        ...all.flatMap(({ values, standardErrors }) => [values[at], standardErrors[at]]),
      ]),
    }),
    text() {
      const formats = all.map(({ values }) => numberFormat(Math.max(...values.map(Math.abs))));
      const rows = order.map((at) => [
        features[at],
        ...all.flatMap(({ values, standardErrors }, column) =>
          [values[at], INTERVAL_WIDTH * standardErrors[at]].map((value) => formats[column](value)),
        ),
      ]);
      return plainLines([
        `${title}: ${unit}. ± is a 95% interval.`,
        ...beside.filter((other) => other.unit !== unit).map((other) => `${other.title}: ${other.unit}.`),
        ...alignColumns([['Feature', ...all.flatMap(({ title }) => [title, '±'])], ...rows], 'l'),
        '',
        ...(harmful.length > 0 ? [`Predictions are better without ${listOf(harmful)}.`] : []),
        ...findings,
        ...plots.flatMap(plotLines),
        '',
        ...factLines(facts),
      ]);
    },
  };
}
