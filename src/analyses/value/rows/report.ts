import type { Table } from '../../../data/table';
import { worstTable } from '../../../protocol/wording/row-values';
import type { RowValuesResult } from '../../../protocol/results/row-values';
import { alignColumns, factLines, plainLines, plotLines, type Report } from '../../output/report';
import { worstRows } from './worst';

const SHOWN_ROWS = 10;
const SHOWN_CELLS = 5;

export function rowValuesReport(result: RowValuesResult, table: Table): Report {
  const { values, standardErrors, verdicts, samples, removal, findings, facts, plots, title, unit } = result;
  const removed = new Set(removal.rows);
  return {
    result,
    table: () => ({
      header: [
        'row',
        'value',
        'standard error',
        'removed',
        ...(verdicts ? ['verdict'] : []),
        ...(samples ? ['samples'] : []),
      ],
      rows: values.map((value, row) => [
        row,
        value ?? '',
        standardErrors[row] ?? '',
        Number(removed.has(row)),
        ...[verdicts, samples].flatMap((list) => (list ? [list[row] ?? ''] : [])),
      ]),
    }),
    text() {
      const worst = worstTable(worstRows(result, table, SHOWN_ROWS), SHOWN_CELLS);
      return plainLines([
        ...findings,
        '',
        `The lowest rows (${title}, in ${unit})`,
        ...alignColumns([worst.header, ...worst.rows], worst.alignment),
        ...plots.flatMap(plotLines),
        '',
        ...factLines(facts),
      ]);
    },
  };
}
