import type { ChartConfiguration } from 'chart.js';
import { byMagnitude, INTERVAL_WIDTH, numberFormat } from '../../src/protocol/describe';
import type { ManyRowsView } from '../../src/protocol/requests';
import { labelsBeside } from './labels';
import { AXIS_HEIGHT, BASE_OPTIONS, clickable, errorBars, type Figure, ROW_HEIGHT, valueAxis } from './parts';
import type { Theme } from './theme';

/** Each feature's mean absolute attribution, for the `most` largest. */
export function importanceBars(
  { summary, importance }: ManyRowsView,
  most: number,
  choose: (feature: number) => void,
): Figure {
  const { features, exact, unit } = summary;
  const { values, standardErrors } = importance;
  const order = byMagnitude(values);
  const shown = order.slice(0, most);
  const format = numberFormat(values[order[0]]);
  const reachOf = (feature: number): number => INTERVAL_WIDTH * standardErrors[feature];

  const config = (theme: Theme): ChartConfiguration => {
    const names = shown.map((feature) => ({ name: features[feature], figure: format(values[feature]) }));
    const { plugin: labels, padding } = labelsBeside(names, theme);
    const bars = shown.map((feature, row) => ({ row, centre: values[feature], reach: reachOf(feature) }));
    return {
      type: 'bar',
      data: {
        labels: names.map(({ name }) => name),
        datasets: [
          {
            data: bars.map(({ centre }) => centre),
            backgroundColor: theme.neutral,
            barThickness: 14,
            borderRadius: 2,
          },
        ],
      },
      options: {
        ...BASE_OPTIONS,
        ...clickable((_, row) => choose(shown[row])),
        indexAxis: 'y',
        layout: { padding },
        interaction: { mode: 'nearest', axis: 'y', intersect: false },
        scales: { x: valueAxis(theme, `mean |attribution| (${unit})`), y: { display: false } },
        plugins: {
          tooltip: { displayColors: false, callbacks: { label: ({ dataIndex }) => names[dataIndex].figure } },
        },
      },
      plugins: [labels, errorBars(bars, theme)],
    };
  };

  return {
    height: shown.length * ROW_HEIGHT + AXIS_HEIGHT,
    config,
    table: {
      header: ['Feature', 'Mean |attribution|', ...(exact ? [] : ['95% ±'])],
      rows: order.map((feature) => [
        features[feature],
        values[feature],
        ...(exact ? [] : [reachOf(feature)]),
      ]),
      format: (value) => format(value),
      open: (index) => choose(order[index]),
    },
  };
}
