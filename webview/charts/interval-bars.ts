import type { ChartConfiguration } from 'chart.js';
import { labelsAbove, labelsBeside, type RowLabel } from './labels';
import {
  AXIS_HEIGHT,
  BASE_OPTIONS,
  clickable,
  errorBars,
  type Figure,
  ROW_HEIGHT,
  valueAxis,
  zeroLine,
} from './parts';
import { faded, type Theme } from './theme';

export interface Bar extends RowLabel {
  value: number;
  /** Half the width of its interval. */
  reach: number;
  tone: 'raises' | 'lowers' | 'neutral';
  /** Makes it pale. */
  isNoise?: boolean;
  tooltip: string | string[];
}

interface Style {
  /** The title of the axis, and any end of it that is fixed. */
  axis: string;
  bounds?: { min?: number; max?: number };
  /** `stacked` puts each label above its bar. */
  spacing?: keyof typeof SPACINGS;
  choose?: (bar: number) => void;
}

const SPACINGS = {
  usual: { rowHeight: ROW_HEIGHT, barThickness: 14 },
  dense: { rowHeight: 20, barThickness: 12 },
  stacked: { rowHeight: 32, barThickness: 9 },
};
const PALE = 0.35;

/** One bar from zero for each row, with its interval. */
export function intervalBars(
  bars: Bar[],
  { axis, bounds, spacing = 'usual', choose }: Style,
): Omit<Figure, 'table'> {
  const { rowHeight, barThickness } = SPACINGS[spacing];
  const ends = bars.flatMap(({ value, reach }) => [value - reach, value + reach]);
  const range = { suggestedMin: Math.min(0, ...ends), suggestedMax: Math.max(0, ...ends), ...bounds };
  const intervals = bars.map(({ value, reach }, row) => ({ row, centre: value, reach }));

  const config = (theme: Theme): ChartConfiguration => {
    const { plugin: labels, padding } = (spacing === 'stacked' ? labelsAbove : labelsBeside)(bars, theme);
    const backgroundColor = bars.map(({ tone, isNoise }) =>
      isNoise ? faded(theme[tone], PALE) : theme[tone],
    );
    return {
      type: 'bar',
      data: {
        labels: bars.map(({ name }) => name),
        datasets: [{ data: bars.map(({ value }) => value), backgroundColor, barThickness, borderRadius: 2 }],
      },
      options: {
        ...BASE_OPTIONS,
        ...(choose && clickable(choose)),
        indexAxis: 'y',
        layout: { padding },
        interaction: { mode: 'nearest', axis: 'y', intersect: false },
        scales: { x: { ...valueAxis(theme, axis), ...range }, y: { display: false } },
        plugins: {
          tooltip: { displayColors: false, callbacks: { label: ({ dataIndex }) => bars[dataIndex].tooltip } },
        },
      },
      plugins: [labels, zeroLine('x', theme), errorBars(intervals, theme)],
    };
  };
  return { height: bars.length * rowHeight + AXIS_HEIGHT, config };
}
