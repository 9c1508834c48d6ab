import type { ChartConfiguration } from 'chart.js';
import { INTERVAL_WIDTH } from '../../src/protocol/describe';
import {
  interactionFormat,
  type InteractionsView,
  measuredText,
  subsetName,
} from '../../src/protocol/interactions';
import { toneOf } from './diagram';
import { labelsAbove, labelsBeside } from './labels';
import { AXIS_HEIGHT, BASE_OPTIONS, errorBars, type Figure, ROW_HEIGHT, valueAxis, zeroLine } from './parts';
import { subsetTable } from './subset-table';
import { faded, type Theme } from './theme';

const MOST_BARS = 8;
const STACKED_HEIGHT = 32;

/** The strongest subsets of any size from two, with their intervals. */
export function strongestBars({ strongest, summary: { exact, unit, order } }: InteractionsView): Figure {
  const shown = strongest.filter(({ clear }) => clear || !exact).slice(0, MOST_BARS);
  // Three names do not fit beside a bar.
  const isStacked = order > 2;
  const format = interactionFormat(shown);
  const bars = shown.map(({ value, standardError }, row) => ({
    row,
    centre: value,
    reach: INTERVAL_WIDTH * standardError,
  }));
  const ends = bars.flatMap(({ centre, reach }) => [centre - reach, centre + reach]);

  const config = (theme: Theme): ChartConfiguration => {
    const labels = (isStacked ? labelsAbove : labelsBeside)(
      shown.map((each) => ({ name: subsetName(each), figure: format(each.value, true) })),
      theme,
    );
    const backgroundColor = shown.map((each) => faded(toneOf(each, theme), each.clear ? 1 : 0.3));
    const label = ({ dataIndex }: { dataIndex: number }): string => measuredText(shown[dataIndex], format);
    const x = valueAxis(theme, `interaction (${unit})`);
    return {
      type: 'bar',
      data: {
        labels: shown.map(subsetName),
        datasets: [
          {
            data: shown.map(({ value }) => value),
            backgroundColor,
            barThickness: isStacked ? 9 : 14,
            borderRadius: 2,
          },
        ],
      },
      options: {
        ...BASE_OPTIONS,
        indexAxis: 'y',
        layout: { padding: labels.padding },
        interaction: { mode: 'nearest', axis: 'y', intersect: false },
        scales: {
          x: { ...x, suggestedMin: Math.min(...ends), suggestedMax: Math.max(...ends) },
          y: { display: false },
        },
        plugins: { tooltip: { displayColors: false, callbacks: { label } } },
      },
      plugins: [labels.plugin, zeroLine('x', theme), errorBars(bars, theme)],
    };
  };
  return {
    height: shown.length * (isStacked ? STACKED_HEIGHT : ROW_HEIGHT) + AXIS_HEIGHT,
    config,
    table: subsetTable(strongest, exact),
  };
}
