import { largestMagnitude, mean } from '../../math/vectors';
import { describeBackground, INTERVAL_WIDTH, numberFormat } from '../../protocol/wording/describe';
import { choiceOf } from '../../protocol/options/game-choices';
import { describeLocalFit } from '../../protocol/results/local-fit';
import {
  certifierName,
  describeCertificate,
  type StabilityResult,
  type StabilityRow,
  statusOf,
} from '../../protocol/results/stability';
import { countOf } from '../../protocol/words';
import { MOST_ROWS_SHOWN } from '../explain/explain-report';
import { alignColumns, type Report, standInLines } from '../output/report';

/** The terminal shows this many ranks, or more if more are certain. */
const MOST_RANKS_SHOWN = 15;

export function stabilityReport(result: StabilityResult): Report {
  const { features, rows } = result;
  return {
    result,
    table: () => ({
      header: ['row', 'rank', 'feature', 'status', 'value', 'standard error', 'samples'],
      rows: rows.flatMap((row) =>
        row.ranking.map((name, rank) => {
          const at = features.indexOf(name);
          return [
            row.row,
            rank + 1,
            name,
            statusOf(row, rank),
            row.values[at],
            row.standardErrors[at],
            row.samples?.[at] ?? '',
          ];
        }),
      ),
    }),
    text() {
      const blocks =
        rows.length > MOST_ROWS_SHOWN ? [manyRows(result)] : rows.map((row) => oneRow(result, row));
      return [...blocks, assumed(result)].map((lines) => lines.join('\n')).join('\n\n');
    },
  };
}

function oneRow({ features, rule, method }: StabilityResult, row: StabilityRow): string[] {
  const { values, standardErrors, ranking, certified, exact } = row;
  const samples = exact ? undefined : row.samples;
  const format = numberFormat(largestMagnitude(values), 4);
  // Stable LIME gives no rank to a feature that it did not reach.
  const shown =
    method === 'stable-lime' ? certified + row.tied.length : Math.max(MOST_RANKS_SHOWN, certified + 2);
  const cells = ranking.slice(0, shown).map((name, rank) => {
    const at = features.indexOf(name);
    const reach = exact ? '' : `± ${format(INTERVAL_WIDTH * standardErrors[at])}`;
    return [
      `${rank + 1}`,
      name,
      format(values[at], true),
      reach,
      samples?.[at].toLocaleString('en-US') ?? '',
      statusOf(row, rank),
    ];
  });
  const header = ['rank', 'feature', 'attribution', exact ? '' : '95%', samples ? 'samples' : '', ''];
  return [
    `Row ${row.row}: ${describeCertificate(row, rule)}`,
    ...alignColumns([header, ...cells], 'rlrrrl'),
    ...(cells.length < ranking.length
      ? [`  and ${countOf(ranking.length - cells.length, 'other feature')}`]
      : []),
    ...(row.fit ? [`Local fit: ${describeLocalFit(row.fit)}.`] : []),
  ];
}

function manyRows({ rows }: StabilityResult): string[] {
  const counts = rows.map(({ certified }) => certified);
  const cells = [...new Set(counts)]
    .sort((a, b) => b - a)
    .map((count) => [`${count}`, counts.filter((other) => other === count).length.toLocaleString('en-US')]);
  return [
    `Over ${countOf(rows.length, 'row')}, the top ${mean(counts).toFixed(1)} ranks are certain on average:`,
    ...alignColumns([['certain ranks', 'rows'], ...cells], 'rr'),
    'For the ranking of each row, add --json or --out FILE.csv.',
  ];
}

function assumed(result: StabilityResult): string[] {
  const { method, exact, alpha, signed, modelRows, scale } = result;
  const order =
    method === 'stable-lime'
      ? 'in the order that they enter the lasso'
      : signed
        ? 'by value'
        : 'by absolute value';
  return [
    `${exact ? 'Exact,' : 'Estimated'} ${certifierName(method)}; ${countOf(modelRows, 'model row')}; ${scale} scale.`,
    `Features are ranked ${order}.${exact ? '' : ` The chance that a row has a wrong rank certified is at most ${alpha}.`}`,
    `${method === 'stable-lime' ? 'Neighbours come from' : `${choiceOf(result).title} values against`} ${describeBackground(result)}.`,
    ...standInLines(result.standIns),
  ];
}
