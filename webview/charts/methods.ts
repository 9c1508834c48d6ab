import type { ChartConfiguration, Plugin } from 'chart.js';
import { INTERVAL_WIDTH, numberFormat } from '../../src/protocol/wording/describe';
import type { Scores } from '../../src/protocol/results/importance';
import { labelsBeside, shorten } from './labels';
import { BASE_OPTIONS, type Figure, line, whisker } from './parts';
import type { Theme } from './theme';

export type Column = Scores & { features: string[] };

const ROW_HEIGHT = 22;
const TITLE_HEIGHT = 22;
const SCALE_HEIGHT = 18;
/** The share of a column's width that parts it from the next. */
const GUTTER = 0.14;

/** One column of bars for each method. Their units differ, so each has its own scale. */
export function methodColumns(columns: Column[], features: string[], most: number, marked?: string): Figure {
  const shown = features.filter((name, at) => at < most || name === marked);
  const cellOf = ({ features, values, standardErrors }: Column, name: string): [number, number] => [
    values[features.indexOf(name)],
    INTERVAL_WIDTH * standardErrors[features.indexOf(name)],
  ];
  const formats = columns.map(({ values }) => numberFormat(Math.max(...values.map(Math.abs))));
  // Every column is drawn on one axis, the first from 0 to 1, the second from 1 to 2, and so on.
  const places = columns.map((column, index) => {
    const cells = shown.map((name) => cellOf(column, name));
    const ends = cells.flatMap(([value, reach]) => [value - reach, value + reach]).filter(Number.isFinite);
    const [low, high] = [Math.min(0, ...ends), Math.max(0, ...ends)];
    const place = (value: number): number => index + ((1 - GUTTER) * (value - low)) / (high - low || 1);
    return { cells, place, high };
  });

  const config = (theme: Theme): ChartConfiguration => {
    const { plugin: labels, padding } = labelsBeside(
      shown.map((name) => ({ name, isStrong: name === marked })),
      theme,
    );
    const frames: Plugin = {
      id: 'frames',
      afterDatasetsDraw({ ctx: context, scales: { x, y }, chartArea: { top, bottom } }) {
        places.forEach(({ cells, place, high }, index) => {
          const pixel = (value: number): number => x.getPixelForValue(place(value));
          const [start, end] = [index, index + 1 - GUTTER].map((edge) => x.getPixelForValue(edge));
          line(context, theme.muted, [pixel(0), top], [pixel(0), bottom]);
          line(context, theme.grid, [start, bottom], [end, bottom], [end, bottom + 4]);
          cells.forEach(([value, reach], row) => {
            if (reach > 0)
              whisker(
                context,
                theme.text,
                pixel(value - reach),
                pixel(value + reach),
                y.getPixelForValue(row),
              );
          });
          context.save();
          context.font = `600 11px ${theme.font}`;
          context.fillStyle = theme.text;
          context.fillText(
            shorten(context, columns[index].title, (end - start) / (1 - GUTTER) - 4),
            start,
            top - 8,
          );
          context.font = `11px ${theme.font}`;
          context.fillStyle = theme.muted;
          context.textAlign = 'right';
          context.fillText(numberFormat(high, 2)(high), end, bottom + SCALE_HEIGHT - 3);
          context.restore();
        });
      },
    };
    const label = ({
      datasetIndex: index,
      dataIndex: row,
    }: {
      datasetIndex: number;
      dataIndex: number;
    }): string => {
      const [value, reach] = places[index].cells[row].map((number) => formats[index](number));
      return `${columns[index].title}: ${value} ± ${reach}`;
    };
    return {
      type: 'bar',
      data: {
        labels: shown,
        datasets: places.map(({ cells, place }) => ({
          data: cells.map(([value]): [number, number] => [place(0), place(value)]),
          backgroundColor: cells.map(([value]) => (value < 0 ? theme.raises : theme.neutral)),
          barThickness: 12,
          grouped: false,
        })),
      },
      options: {
        ...BASE_OPTIONS,
        indexAxis: 'y',
        layout: {
          padding: (context) => ({ ...padding(context), top: TITLE_HEIGHT, bottom: SCALE_HEIGHT, right: 0 }),
        },
        interaction: { mode: 'index', axis: 'y', intersect: false },
        scales: { x: { display: false, min: 0, max: columns.length }, y: { display: false } },
        plugins: { tooltip: { displayColors: false, callbacks: { label } } },
      },
      plugins: [labels, frames],
    };
  };

  return {
    height: shown.length * ROW_HEIGHT + TITLE_HEIGHT + SCALE_HEIGHT,
    config,
    table: {
      header: ['Feature', ...columns.flatMap(({ title }) => [title, '95% ±'])],
      rows: features.map((name) => [
        name,
        ...columns.flatMap((column) => cellOf(column, name).map((cell) => cell ?? null)),
      ]),
      format: (value, column) => formats[Math.floor((column - 1) / 2)](value),
    },
  };
}
