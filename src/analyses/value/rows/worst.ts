import { cellText, type Table } from '../../../data/table';
import { range } from '../../../math/vectors';
import type { RowValuesResult, WorstRows } from '../../../protocol/results/row-values';

/** The `count` rows of lowest value with their cells, the target first. */
export function worstRows(result: RowValuesResult, table: Table, count: number): WorstRows {
  const { values, standardErrors, verdicts, samples, target } = result;
  const columns = table.columns.toSorted((a, b) => Number(b.name === target) - Number(a.name === target));
  const rows = range(values.length)
    .flatMap((row) => (values[row] === null ? [] : [{ row, value: values[row] }]))
    .sort((a, b) => a.value - b.value)
    .slice(0, count);
  return {
    columns: columns.map(({ name }) => name),
    rows: rows.map(({ row, value }) => ({
      row,
      value,
      standardError: standardErrors[row] ?? 0,
      verdict: verdicts?.[row] ?? undefined,
      samples: samples?.[row] ?? undefined,
      cells: columns.map((column) => cellText(column, row)),
    })),
  };
}
