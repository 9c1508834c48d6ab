import { largestMagnitude } from '../../math/vectors';
import {
  byMagnitude,
  describeBackground,
  describeFit,
  describeMethod,
  describeSampler,
  FIT_CAVEAT,
  describeValues,
  INTERVAL_WIDTH,
  numberFormat,
  quantityName,
  rowFormat,
} from '../../protocol/wording/describe';
import type { ExplainResult, RowExplanation } from '../../protocol/results/results';
import { choiceOf } from '../../protocol/options/game-choices';
import { isLimeMethod } from '../../protocol/options/lime';
import { describeUnits } from '../../protocol/results/local-fit';
import { badgeOf, describeRanks } from '../../protocol/results/ranks';
import { candidateRows, describeSampling } from '../../protocol/wording/sampling';
import { isOfStandIn } from '../../protocol/results/stand-in';
import { countOf, listOf } from '../../protocol/words';
import { featureText } from '../setup/feature-values';
import { alignColumns, plainLines, type Report, standInLines } from '../output/report';
import type { Setup } from '../setup/setup';
import { type Explained, meanImportance } from './importance';
import { MASKING } from './lime/settings';

/** More rows than this are summed up in the terminal. */
export const MOST_ROWS_SHOWN = 10;
const BAR_WIDTH = 20;
/** A group's cells, or a long text, are cut to this many characters. */
const VALUE_WIDTH = 28;

/** What the terminal says that a result does not hold. Merged shards have no cells to show. */
export interface Naming {
  target?: string;
  cell?: (feature: number, row: number) => string;
}

export const namingOf = (setup: Setup): Naming => ({
  target: setup.target?.name,
  cell: (feature, row) => featureText(setup, setup.players[feature], row),
});

export function explainReport(result: ExplainResult, setup: Setup): Report {
  return { result, ...tableAndText(result, namingOf(setup)) };
}

export function tableAndText(result: Explained, naming: Naming): Pick<Report, 'table' | 'text'> {
  const { features, exact, rows } = result;
  return {
    table() {
      const [first]: Iterable<RowExplanation | undefined> = rows;
      const header = [
        'row',
        'prediction',
        'baseline',
        ...features,
        ...(exact ? [] : features.map((name) => `${name} (standard error)`)),
        ...(first?.fit ? ['local fit (R²)', 'collapsed'] : []),
      ];
      return { header, rows: tableRows(result) };
    },
    text() {
      const blocks =
        rows.length > MOST_ROWS_SHOWN
          ? [manyRows(result, naming)]
          : Array.from(rows, (row) => oneRow(result, naming, row));
      const variesRow = isLimeMethod(result.method) && !MASKING.includes(result.method);
      const assumed = [
        `${describeMethod(result)}; ${countOf(result.modelRows, 'model row')}; ${result.scale} scale.`,
        `${variesRow ? 'Neighbours come from' : `${choiceOf(result).title} values against`} ${describeBackground(result)}.`,
        ...fittedLines(result),
      ];
      return [...blocks, assumed].map(plainLines).join('\n\n');
    },
  };
}

function* tableRows({ rows, exact }: Explained): Iterable<(string | number)[]> {
  for (const { row, prediction, baseline, values, standardErrors, fit } of rows) {
    const fitCells = fit ? [fit.rSquared, String(fit.collapsed)] : [];
    yield [row, prediction, baseline, ...values, ...(exact ? [] : standardErrors), ...fitCells];
  }
}

/** What the game rests on besides the model. */
function fittedLines({ sampler, mechanisms, unread, standIns }: Explained): string[] {
  const lines = unread?.length
    ? [`The model never reads ${listOf(unread)}: any credit comes through other features.`]
    : [];
  lines.push(...standInLines(standIns));
  if (sampler ?? mechanisms) lines.push(FIT_CAVEAT);
  if (sampler) lines.push(`Sampler: ${describeSampler(sampler)}.`, ...sampler.notes);
  if (sampler?.comparison) {
    const format = numberFormat(sampler.comparison[0].error);
    const rows = sampler.comparison.map(({ name, error, standardError }) => [
      name,
      format(error),
      `± ${format(INTERVAL_WIDTH * standardError)}`,
    ]);
    lines.push(...alignColumns([['sampler', 'held-out error', '95%'], ...rows], 'l'));
  }
  if (mechanisms) {
    const rows = mechanisms.map((fit) => [
      fit.name,
      fit.family,
      describeFit(fit),
      fit.logLikelihood.toFixed(2),
    ]);
    lines.push(...alignColumns([['node', 'mechanism', 'held-out fit', 'log-likelihood'], ...rows], 'lll'));
  }
  return lines;
}

function oneRow(result: Explained, { target, cell }: Naming, explanation: RowExplanation): string[] {
  const { row, values, standardErrors, fit } = explanation;
  const format = rowFormat(explanation, 4);
  const cells = byMagnitude(values).map((feature) => [
    result.features[feature],
    shortened(cell?.(feature, row) ?? ''),
    format(values[feature], true),
    explanation.exact ? '' : `± ${format(INTERVAL_WIDTH * standardErrors[feature])}`,
    bar(values, feature),
  ]);
  return [
    `Row ${row}: the ${quantityName(result, target)} is ${format(explanation.prediction)}, ` +
      `against a baseline of ${format(explanation.baseline)}.`,
    ...alignColumns(
      [['feature', cell ? 'value' : '', 'attribution', explanation.exact ? '' : '95%', ''], ...cells],
      'lrrrl',
    ),
    `Ranks: ${describeRanks(badgeOf(explanation))}${isOfStandIn(result) ? ', for the stand-in' : ''}.`,
    ...describeValues(explanation, result.features),
    ...(result.rows.length === 1 ? describeSampling(explanation, result.features) : []),
    ...(fit?.candidates ? alignColumns(candidateRows(fit.candidates), 'lrr') : []),
  ];
}

function shortened(text: string): string {
  return text.length > VALUE_WIDTH ? `${text.slice(0, VALUE_WIDTH - 1).trimEnd()}…` : text;
}

function manyRows(result: Explained, { target }: Naming): string[] {
  const { values, standardErrors } = meanImportance(result);
  const format = numberFormat(largestMagnitude(values), 4);
  const cells = byMagnitude(values).map((feature) => [
    result.features[feature],
    format(values[feature]),
    result.exact ? '' : `± ${format(INTERVAL_WIDTH * standardErrors[feature])}`,
    bar(values, feature).replaceAll('+', '█'),
  ]);
  return [
    `How far each feature moves the ${quantityName(result, target)}, over ${countOf(result.rows.length, 'row')}:`,
    ...alignColumns([['feature', 'mean |attribution|', result.exact ? '' : '95%', ''], ...cells], 'lrrl'),
    ...fitLines(result),
    'For the values of each row, add --json or --out FILE.csv.',
  ];
}

/** What the values of many rows are, where they are not plain shares of the predictions. */
function fitLines({ rows, features, additive }: Explained): string[] {
  const [first] = rows;
  if (!first.fit) return additive ? [] : describeValues({ ...first, tuning: undefined }, features);
  let [total, worst, collapsed] = [0, 1, 0];
  for (const { fit = first.fit } of rows) {
    total += fit.rSquared;
    worst = Math.min(worst, fit.rSquared);
    if (fit.collapsed) collapsed++;
  }
  return [
    `Local fit: R² ${(total / rows.length).toFixed(2)} on average and ${worst.toFixed(2)} at worst` +
      `${collapsed > 0 ? `; collapsed for ${countOf(collapsed, 'row')}` : ''}.`,
    describeUnits(first.fit, features),
  ];
}

function bar(values: number[], feature: number): string {
  const length = Math.round((BAR_WIDTH * Math.abs(values[feature])) / (largestMagnitude(values) || 1));
  return (values[feature] < 0 ? '−' : '+').repeat(length);
}
