import type { Chart, ChartConfiguration, Plugin } from 'chart.js';
import { countOf } from '../../src/protocol/words';
import { labelsAbove, labelsBeside, type RowLabel } from './labels';
import {
  AXIS_HEIGHT,
  BASE_OPTIONS,
  errorBars,
  type Figure,
  line,
  ROW_HEIGHT,
  spanOf,
  valueAxis,
  zeroLine,
} from './parts';
import type { Theme } from './theme';

export interface Step extends RowLabel {
  value: number;
  /** Half the width of its interval. */
  reach: number;
  /** Default: the colour of its sign. */
  tone?: 'muted' | 'neutral';
}

/** Where a waterfall starts, and the labels of its ends. */
export interface Chain {
  start: number;
  first: RowLabel;
  last: RowLabel;
}

/** A bar for each step. In a chain each starts where the one before ends, and otherwise at zero. */
export function stepBars(
  steps: Step[],
  chain: Chain | undefined,
  axis: string,
  isNarrow: boolean,
): Omit<Figure, 'table'> {
  const isChained = chain !== undefined;
  const levels = [chain?.start ?? 0];
  for (const { value } of steps) levels.push(levels[levels.length - 1] + value);
  const spans = steps.map(({ value }, index): [number, number] =>
    isChained ? [levels[index], levels[index + 1]] : [0, value],
  );
  /** A waterfall has a row for each of its ends. */
  const framed = <Row>(first: Row, rows: Row[], last: Row): Row[] =>
    isChained ? [first, ...rows, last] : rows;
  const offset = Number(isChained);

  const config = (theme: Theme): ChartConfiguration => {
    const { plugin: labels, padding } = (isNarrow ? labelsAbove : labelsBeside)(
      framed<RowLabel>({ name: '', ...chain?.first, isStrong: true }, steps, {
        name: '',
        ...chain?.last,
        isStrong: true,
      }),
      theme,
    );
    const bars = steps.map(({ reach }, index) => ({ row: index + offset, centre: spans[index][1], reach }));
    const ends = [levels[0], ...bars.flatMap(({ centre, reach }) => [centre - reach, centre + reach])];

    return {
      type: 'bar',
      data: {
        labels: framed(
          '',
          steps.map(({ name, detail }) => (detail === undefined ? name : `${name} = ${detail}`)),
          ' ',
        ),
        datasets: [
          {
            data: framed<[number, number] | null>(null, spans, null),
            backgroundColor: framed(
              '',
              steps.map(({ value, tone }) => theme[tone ?? (value < 0 ? 'lowers' : 'raises')]),
              '',
            ),
            barThickness: isNarrow ? 9 : 16,
            borderRadius: 2,
            borderSkipped: false,
          },
        ],
      },
      options: {
        ...BASE_OPTIONS,
        indexAxis: 'y',
        layout: { padding },
        interaction: { mode: 'nearest', axis: 'y', intersect: false },
        scales: {
          x: {
            ...valueAxis(theme, axis),
            ...(isNarrow && { grid: { display: false } }),
            ...spanOf(ends),
          },
          y: { display: false },
        },
        plugins: {
          tooltip: {
            displayColors: false,
            filter: ({ dataIndex }) => steps[dataIndex - offset] !== undefined,
            callbacks: { label: ({ dataIndex }) => steps[dataIndex - offset].figure },
          },
        },
      },
      plugins: [labels, isChained ? connectors(levels, theme) : zeroLine('x', theme), errorBars(bars, theme)],
    };
  };

  // chart.js gives an axis half of the height at most.
  const rowCount = Math.max(steps.length + 2 * offset, 2);
  return { height: rowCount * (isNarrow ? 30 : ROW_HEIGHT) + AXIS_HEIGHT, config };
}

/** The steps beyond `most` as one, named by `noun`. */
export function withRestMerged(steps: Step[], most: number, noun: string): Step[] {
  if (steps.length <= most) return steps;
  const rest = steps.slice(most - 1);
  const merged = {
    name: countOf(rest.length, noun),
    value: rest.reduce((total, { value }) => total + value, 0),
    // The errors' correlation is unknown, and their sum is an upper bound.
    reach: rest.reduce((total, { reach }) => total + reach, 0),
    tone: rest.every(({ tone }) => tone === rest[0].tone) ? rest[0].tone : undefined,
  };
  return [...steps.slice(0, most - 1), merged];
}

/** Joins each step to the next, and marks where the first starts and the last ends. */
function connectors(levels: number[], theme: Theme): Plugin {
  const beforeDatasetsDraw = ({ ctx: context, scales: { x, y } }: Chart): void => {
    levels.forEach((level, index) => {
      const at = x.getPixelForValue(level);
      line(context, theme.muted, [at, y.getPixelForValue(index)], [at, y.getPixelForValue(index + 1)]);
    });
    context.fillStyle = theme.text;
    for (const [level, row] of [
      [levels[0], 0],
      [levels[levels.length - 1], levels.length],
    ]) {
      context.beginPath();
      context.arc(Math.round(x.getPixelForValue(level)) + 0.5, y.getPixelForValue(row), 4, 0, 2 * Math.PI);
      context.fill();
    }
  };
  return { id: 'connectors', beforeDatasetsDraw };
}
