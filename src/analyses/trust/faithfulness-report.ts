import { largestMagnitude, mean, norm } from '../../math/vectors';
import {
  describeBackground,
  INTERVAL_WIDTH,
  methodName,
  numberFormat,
  quantityName,
} from '../../protocol/wording/describe';
import { choiceOf } from '../../protocol/options/game-choices';
import type { Measure } from '../../protocol/results/measure';
import type { FaithfulnessResult, FaithfulnessRow, Scores } from '../../protocol/results/stability';
import { countOf } from '../../protocol/words';
import { MOST_ROWS_SHOWN } from '../explain/explain-report';
import { alignColumns, type Report } from '../output/report';

/** The terminal shows this many steps of a row's curves. */
const MOST_STEPS_SHOWN = 12;
const SCORES = { aopc: 'AOPC', insertionGain: 'insertion gain', irof: 'IROF' } as const;
const SCORE_KEYS = Object.keys(SCORES) as (keyof typeof SCORES)[];

type Order = Scores & { order?: string[] };

/** The orders that were scored for a row, by name. */
function ordersOf(row: FaithfulnessRow): [string, Order][] {
  return Object.entries({ explanation: row, ...(row.greedy && { greedy: row.greedy }), random: row.random });
}

export function faithfulnessReport(result: FaithfulnessResult): Report {
  const { rows, method, modelRows, scale } = result;
  const both = (measure?: Measure): (number | string)[] =>
    measure ? [measure.value, measure.standardError] : ['', ''];
  return {
    result,
    table: () => ({
      header: [
        ...['row', 'order', 'step', 'feature'],
        ...['deletion', 'insertion', ...Object.values(SCORES)].flatMap((name) => [
          name,
          `${name} (standard error)`,
        ]),
      ],
      rows: rows.flatMap((row) =>
        ordersOf(row).flatMap(([name, scores]) =>
          scores.deletion.map((deleted, step) => [
            ...[row.row, name, step, scores.order?.[step - 1] ?? ''],
            ...[deleted, scores.insertion[step], ...SCORE_KEYS.map((key) => scores[key])].flatMap(both),
          ]),
        ),
      ),
    }),
    text() {
      const blocks =
        rows.length > MOST_ROWS_SHOWN
          ? [
              [
                ...scoreLines(`Over ${countOf(rows.length, 'row')}`, rows),
                'For the curves of each row, add --json or --out FILE.csv.',
              ],
            ]
          : rows.map((row) => [...scoreLines(`Row ${row.row}`, [row]), '', ...curveLines(row)]);
      const assumed = [
        `The curves show the ${quantityName(result)}. Higher AOPC and insertion gain are better, and lower IROF. ± is a 95% interval.`,
        `Explained ${methodName(method)}; ${countOf(modelRows, 'model row')}; ${scale} scale.`,
        `${choiceOf(result).title} values against ${describeBackground(result)}.`,
      ];
      return [...blocks, assumed].map((lines) => lines.join('\n')).join('\n\n');
    },
  };
}

/** A verdict, and each order's scores averaged over the rows. */
function scoreLines(subject: string, rows: FaithfulnessRow[]): string[] {
  const cells = ordersOf(rows[0]).map(([name], at) => [
    name,
    ...SCORE_KEYS.map((key) => {
      const measures = rows.flatMap((row) => ordersOf(row)[at][1][key] ?? []);
      if (measures.length < rows.length) return '–';
      const { value, standardError } = average(measures);
      const format = key === 'irof' ? numberFormat(0.1) : curveFormat(rows[0]);
      return format(value) + (standardError > 0 ? ` ± ${format(INTERVAL_WIDTH * standardError)}` : '');
    }),
  ]);
  const { value, standardError } = average(rows.map(({ advantage }) => advantage));
  const pace =
    Math.abs(value) <= INTERVAL_WIDTH * standardError
      ? 'no faster than'
      : value > 0
        ? 'faster than'
        : 'more slowly than';
  return [
    `${subject}: removing features in the explanation's order lowers the prediction ${pace} in a random order.`,
    ...alignColumns([['order', ...Object.values(SCORES)], ...cells], 'llll'),
  ];
}

function curveLines(row: FaithfulnessRow): string[] {
  const { order, deletion, insertion, random } = row;
  const format = curveFormat(row);
  const cells = deletion
    .slice(0, MOST_STEPS_SHOWN + 1)
    .map((_, step) => [
      `${step}`,
      order[step - 1] ?? '',
      ...[deletion, random.deletion, insertion, random.insertion].map((curve) => format(curve[step].value)),
    ]);
  return [
    ...alignColumns(
      [['step', 'feature', 'removed', 'at random', 'inserted', 'at random'], ...cells],
      'rlrrrr',
    ),
    ...(cells.length < deletion.length
      ? [`  and ${countOf(deletion.length - cells.length, 'more step')}`]
      : []),
  ];
}

function curveFormat({ deletion }: Scores): (value: number) => string {
  return numberFormat(largestMagnitude(deletion.map(({ value }) => value)), 4);
}

/** The error is that of the sampling. The choice of rows is not counted. */
function average(measures: Measure[]): Measure {
  return {
    value: mean(measures.map(({ value }) => value)),
    standardError: norm(measures.map(({ standardError }) => standardError)) / measures.length,
  };
}
