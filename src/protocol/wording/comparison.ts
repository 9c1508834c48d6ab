import { byMagnitude, INTERVAL_WIDTH, numberFormat } from './describe';
import type { Measure } from '../results/measure';
import type { Plot } from '../results/plot';
import type { ComparedSide, ComparisonResult } from '../results/probe';
import { outputFormat, predictedName } from './probe';
import { alignedPercent, countOf } from '../words';

/** A comparison in words, the same in a terminal and in a view. */

const isClear = ({ value, standardError }: Measure): boolean =>
  Math.abs(value) > INTERVAL_WIDTH * standardError;

function withInterval(
  { value, standardError }: Measure,
  format: (value: number) => string = numberFormat(Math.abs(value)),
): string {
  return `${format(value)} ± ${format(INTERVAL_WIDTH * standardError)}`;
}

const formatOf = (result: ComparisonResult): ReturnType<typeof outputFormat> =>
  outputFormat(result, Math.max(...result.sides.map(({ prediction }) => Math.abs(prediction.value))));

const metricName = ({ metric }: ComparisonResult): string =>
  metric === 'squared-error' ? 'squared error' : 'cross-entropy';

/** The finding first, and then what qualifies it. */
export function comparisonSentences(result: ComparisonResult, target?: string): string[] {
  const { sides, disagreement, lossGap } = result;
  const [first, second] = sides;
  const loss = [];
  if (lossGap && lossGap.value !== 0) {
    const gap = withInterval({ ...lossGap, value: Math.abs(lossGap.value) });
    const lower = sides[Number(lossGap.value > 0)].name;
    loss.push(
      isClear(lossGap)
        ? `The ${metricName(result)} is lower for ${lower}, by ${gap}.`
        : `Their ${metricName(result)} does not clearly differ.`,
    );
  }
  if (!disagreement) {
    const format = formatOf(result);
    const gap = {
      value: first.prediction.value - second.prediction.value,
      standardError: Math.hypot(first.prediction.standardError, second.prediction.standardError),
    };
    return [
      `The mean ${predictedName(result, target, true)} is ${format(first.prediction.value)} for ${first.name}, and ` +
        `${format(second.prediction.value)} for ${second.name}${isClear(gap) ? '' : ': a gap that chance could explain'}.`,
      ...loss,
    ];
  }

  const { count, rate, margin, rule } = disagreement;
  const differ = margin === undefined ? 'decide differently' : `differ by more than ${margin}`;
  if (count === 0) return [`The models never ${differ} on these ${countOf(first.rowCount, 'row')}.`, ...loss];
  return [
    `The models ${differ} on ${count.toLocaleString('en-US')} of ${countOf(first.rowCount, 'row')} (${withInterval(rate, alignedPercent)}).`,
    rule
      ? `Where ${rule.condition}, they do on ${withInterval(rule.rate, alignedPercent)} of rows, which is ${alignedPercent(rule.coverage)} of all disagreements.`
      : 'No short rule sets those rows apart.',
    ...loss,
  ];
}

/** With a header, and a column for each side. */
export function sidesTable(result: ComparisonResult, target?: string): string[][] {
  const { sides } = result;
  const line = (
    title: string,
    pick: (side: ComparedSide) => Measure | undefined,
    format?: (value: number) => string,
  ): string[][] =>
    sides.some(pick)
      ? [[title, ...sides.map(pick).map((figure) => (figure ? withInterval(figure, format) : ''))]]
      : [];
  return [
    ['', ...sides.map(({ name }) => name)],
    ['Rows', ...sides.map(({ rowCount }) => rowCount.toLocaleString('en-US'))],
    ...line(`Mean ${predictedName(result, target, true)}`, (side) => side.prediction, formatOf(result)),
    ...line(`Decided as ${result.class}`, (side) => side.decisionRate, alignedPercent),
    ...line(`Mean ${metricName(result)}`, (side) => side.loss),
  ];
}

export function worstTitle(result: ComparisonResult, target?: string): string {
  return `Where they differ most${result.classes ? `, with the ${predictedName(result, target, true)}` : ''}`;
}

/** With a header. Each line starts with its row's number. */
export function worstTable(result: ComparisonResult): string[][] {
  const { worst = [] } = result.disagreement ?? {};
  const format = formatOf(result);
  const hasLabels = worst.some(({ label }) => label !== undefined);
  return [
    ['Row', ...result.sides.map(({ name }) => name), ...(hasLabels ? ['Actual'] : [])],
    ...worst.map(({ row, predictions, decisions, label }) => [
      String(row),
      ...predictions.map((value, side) =>
        decisions ? `${decisions[side]} (${format(value)})` : format(value),
      ),
      ...(label === undefined ? [] : [label]),
    ]),
  ];
}

/** Beyond `most` bars, the features are summed into one, so that the bars still add up. */
export function gapPlot(result: ComparisonResult, target?: string, most = Infinity): Plot {
  const { features, values, standardErrors, baselineGap, total, sides, between } = result;
  const order = byMagnitude(values);
  const bars = order
    .slice(0, most)
    .map((at) => ({ name: features[at], value: values[at], standardError: standardErrors[at] }));
  const [top] = bars;
  const rest = order.slice(most);
  if (rest.length > 0)
    bars.push({
      name: countOf(rest.length, 'other'),
      value: rest.reduce((sum, at) => sum + values[at], 0),
      standardError: 0,
    });
  if (baselineGap) bars.push({ name: '(baseline)', ...baselineGap });

  const format = numberFormat(Math.max(Math.abs(total.value), Math.abs(top.value)));
  const gap = between === 'models' ? 'mean absolute gap' : 'gap';
  const leader = isClear(top)
    ? `${top.name} has the largest share, ${withInterval(top, format)}`
    : 'the largest share is not clearly apart from zero';
  return {
    name: 'gap',
    title: 'What accounts for the gap',
    finding: `The shares add up to the ${gap} of ${withInterval(total, format)}; ${leader}.`,
    axes: ['Feature', predictedName(result, target)],
    entries: bars.map(({ name }) => name),
    series: [
      {
        name: between === 'models' ? 'Share of the gap' : `${sides[0].name} less ${sides[1].name}`,
        values: bars.map(({ value }) => value),
        reaches: bars.map(({ standardError }) => INTERVAL_WIDTH * standardError),
      },
    ],
  };
}

export function comparisonMethod({
  sides,
  between,
  seed,
  modelRows,
  disagreement,
}: ComparisonResult): string {
  const counts = (between === 'models' ? [sides[0]] : sides).map(({ explainedRows, rowCount }) =>
    explainedRows === rowCount
      ? `all ${countOf(rowCount, 'row')}`
      : `a sample of ${countOf(explainedRows, 'row')}`,
  );
  return (
    `The shares are differences of attributions, over ${counts.join(' and ')}; ${countOf(modelRows, 'model row')}. ` +
    (disagreement?.rule ? 'The rule was found on some rows and measured on the others. ' : '') +
    `Seed ${seed}; ± is a 95% interval that takes the rows as a sample.`
  );
}
