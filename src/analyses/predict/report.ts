import { numberFormat } from '../../protocol/wording/describe';
import type { PredictResult } from '../../protocol/results/results';
import { largestMagnitude } from '../../math/vectors';
import { alignColumns, type Report } from '../output/report';

export function predictReport(result: PredictResult): Report {
  const header = ['row', ...(result.classes ?? result.outputs ?? ['prediction'])];
  const numbers = (): number[][] => result.predictions.map((prediction) => [prediction].flat());
  return {
    result,
    table: () => ({ header, rows: numbers().map((values, at) => [result.rows[at], ...values]) }),
    text() {
      const rows = numbers();
      const format = numberFormat(largestMagnitude(rows.flat()), 5);
      const cells = rows.map((values, at) => [
        String(result.rows[at]),
        ...values.map((value) => format(value)),
      ]);
      return alignColumns([header, ...cells], '').join('\n');
    },
  };
}
