import { INTERVAL_WIDTH, numberFormat } from './describe';
import type { Removal, WorstRow, WorstRows } from '../results/row-values';
import { countOf } from '../words';

/** What removing the lowest rows does, and whether chance could explain it. */
export function describeRemoval({
  rows,
  scoredOn,
  unit,
  before,
  after,
  standardError,
  random,
}: Removal): string {
  if (rows.length === 0)
    return `Removing the lowest rows does not clearly raise the validation ${unit}, so all are kept.`;
  const format = numberFormat(Math.max(Math.abs(before), Math.abs(after)));
  const reach = INTERVAL_WIDTH * standardError;
  const removing = `Removing the lowest ${countOf(rows.length, 'row')}`;
  const span = `from ${format(before)} to ${format(after)}`;
  const chance = `Removing as many at random gives ${format(random)}.`;
  if (scoredOn === 'validation')
    return `${removing} takes the validation ${unit} ${span}, which flatters: there are no test rows to check it on. ${chance}`;
  const change = `${span} (${format(after - before, true)} ± ${format(reach)})`;
  return Math.abs(after - before) > reach
    ? `${removing} ${after > before ? 'raises' : 'lowers'} the test ${unit} ${change}. ${chance}`
    : `${removing} makes no clear difference to the test ${unit}: ${change}. ${chance}`;
}

/** The worst rows as text, for a terminal or a page. `alignment` has an `l` or `r` for each column. */
export function worstTable(
  { columns, rows }: WorstRows,
  cellCount = columns.length,
): { header: string[]; rows: string[][]; alignment: string } {
  const format = numberFormat(Math.max(0, ...rows.map(({ value }) => Math.abs(value))));
  const all: [title: string, side: string, isShown: boolean, text: (row: WorstRow) => string][] = [
    ['Row', 'r', true, ({ row }) => String(row)],
    ['Value', 'r', true, ({ value }) => format(value, true)],
    [
      '±',
      'r',
      rows.some(({ standardError }) => standardError > 0),
      ({ standardError }) => format(INTERVAL_WIDTH * standardError),
    ],
    ['Verdict', 'l', rows.some(({ verdict }) => verdict), ({ verdict = '' }) => verdict],
    [
      'Samples',
      'r',
      rows.some(({ samples }) => samples),
      ({ samples = 0 }) => samples.toLocaleString('en-US'),
    ],
  ];
  const shown = all.filter(([, , isShown]) => isShown);
  return {
    header: [...shown.map(([title]) => title), ...columns.slice(0, cellCount)],
    rows: rows.map((row) => [...shown.map(([, , , text]) => text(row)), ...row.cells.slice(0, cellCount)]),
    alignment: shown.map(([, side]) => side).join('') + 'l'.repeat(cellCount),
  };
}
