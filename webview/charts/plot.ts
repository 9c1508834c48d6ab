import { Chart, type ChartConfiguration, LineElement, LogarithmicScale, type Plugin } from 'chart.js';
import { type Plot, plotFormat, plotTable, type Series } from '../../src/protocol/results/plot';
import { labelsBeside } from './labels';
import { AXIS_HEIGHT, BASE_OPTIONS, type Figure, line, valueAxis, whisker, zeroLine } from './parts';
import { faded, type Theme } from './theme';

Chart.register(LineElement, LogarithmicScale);

const BAR_HEIGHT = 7;
const LINES_HEIGHT = 170;
/** More points than this are a curve, with ticks at round numbers and no markers. */
const MOST_MARKED = 13;
/** Lines differ by more than colour, and one that lies on another still shows. */
const DASHES = [[], [6, 4], [2, 3], [10, 3, 2, 3], [1, 5]];

/** Blue, yellow, green, purple, red: neighbours stay apart for colour-blind eyes. */
export const seriesColour = ({ series }: Theme, index: number): string => series[[1, 3, 2, 4, 5][index % 5]];

export function plotFigure(plot: Plot): Figure {
  const { entries, series } = plot;
  const table = { ...plotTable(plot), format: plotFormat(plot) };
  if (typeof entries[0] === 'number')
    return { height: LINES_HEIGHT, config: (theme) => lines(plot, entries.map(Number), theme), table };
  return {
    height: entries.length * (series.length * BAR_HEIGHT + 9) + AXIS_HEIGHT,
    config: (theme) => bars(plot, theme),
    table,
  };
}

function labelOf(plot: Plot): (item: { datasetIndex: number; dataIndex: number }) => string {
  const format = plotFormat(plot);
  return ({ datasetIndex, dataIndex: at }) => {
    const { name, values, starts, reaches } = plot.series[datasetIndex];
    const from = starts && starts[at] !== values[at] ? `${starts[at]} to ` : '';
    return `${name}: ${from}${format(values[at] ?? NaN, 1)}${reaches?.[at] ? ` ± ${format(reaches[at], 1)}` : ''}`;
  };
}

function lines(plot: Plot, entries: number[], theme: Theme): ChartConfiguration {
  const { axes, series, isLogarithmic, isShare } = plot;
  const isMarked = entries.length <= MOST_MARKED;
  const isTicked = isMarked && (isLogarithmic || entries.every(Number.isInteger));
  const datasets = series.map(({ values }, index) => ({
    data: entries.map((x, at) => ({ x, y: values[at] ?? NaN })),
    showLine: true,
    borderColor: seriesColour(theme, index),
    backgroundColor: seriesColour(theme, index),
    borderWidth: 2,
    borderDash: DASHES[index % DASHES.length],
    pointRadius: isMarked ? 2 : 0,
    clip: false as const,
  }));
  const intervals: Plugin = {
    id: 'intervals',
    beforeDatasetsDraw({ ctx: context, scales: { x, y }, chartArea: { top, bottom } }) {
      series.forEach(({ values, reaches = [] }, index) => {
        const colour = seriesColour(theme, index);
        const spans = [...reaches.keys()]
          .filter((at) => values[at] !== null)
          .map((at) =>
            [-reaches[at], reaches[at]].map((offset): [number, number] => [
              x.getPixelForValue(entries[at]),
              Math.min(bottom, Math.max(top, y.getPixelForValue(values[at]! + offset))),
            ]),
          );
        // Many whiskers would hide the curves.
        if (isMarked) for (const ends of spans) line(context, colour, ...ends);
        else band(context, faded(colour, 0.18), spans);
      });
    },
  };
  const across = valueAxis(theme, axes[0]);
  return {
    type: 'scatter',
    data: { datasets },
    options: {
      ...BASE_OPTIONS,
      layout: { padding: { top: 4, right: 4 } },
      interaction: { mode: 'index', axis: 'x', intersect: false },
      scales: {
        x: {
          ...across,
          type: isLogarithmic ? 'logarithmic' : 'linear',
          // Ticks count up from the axis's start, which must then be a round number.
          bounds: isTicked || isLogarithmic || entries[0] === 0 ? 'data' : 'ticks',
          ticks: {
            ...across.ticks,
            maxTicksLimit: isTicked ? MOST_MARKED : 7,
            callback: (value) => value.toLocaleString('en-US'),
          },
          afterBuildTicks: isTicked
            ? (axis) => (axis.ticks = entries.map((value) => ({ value })))
            : undefined,
        },
        y: { ...valueAxis(theme, axes[1]), ...(isShare ? { min: 0, max: 1 } : roomForIntervals(series)) },
      },
      plugins: { tooltip: { callbacks: { label: labelOf(plot) } } },
    },
    plugins: [intervals],
  };
}

function roomForIntervals(series: Series[]): { suggestedMin?: number; suggestedMax?: number } {
  const ends = series
    .flatMap(({ values, reaches = [] }) =>
      reaches.flatMap((reach, at) => (values[at] === null ? [] : [values[at] - reach, values[at] + reach])),
    )
    .filter(Number.isFinite);
  return ends.length > 0 ? { suggestedMin: Math.min(...ends), suggestedMax: Math.max(...ends) } : {};
}

function band(context: CanvasRenderingContext2D, colour: string, spans: [number, number][][]): void {
  context.save();
  context.fillStyle = colour;
  context.beginPath();
  for (const [low] of spans) context.lineTo(...low);
  for (const [, high] of spans.toReversed()) context.lineTo(...high);
  context.fill();
  context.restore();
}

function bars(plot: Plot, theme: Theme): ChartConfiguration {
  const { axes, entries, series } = plot;
  const { plugin, padding } = labelsBeside(
    entries.map((entry) => ({ name: String(entry) })),
    theme,
  );
  const datasets = series.map(({ values, starts }, index) => ({
    // A range of one rank still needs a width.
    data: starts ? starts.map((start, at): [number, number] => [start - 0.3, values[at]! + 0.3]) : values,
    backgroundColor: seriesColour(theme, index),
    barThickness: BAR_HEIGHT,
    borderRadius: 1,
    borderSkipped: false as const,
  }));
  const axis = valueAxis(theme, axes[1]);
  const ends = series.flatMap(({ values, reaches = [] }) =>
    reaches.flatMap((reach, at) => [-reach, reach].map((offset) => (values[at] ?? 0) + offset)),
  );
  const x = series[0].starts
    ? {
        ...axis,
        min: 0.5,
        beginAtZero: false,
        bounds: 'data' as const,
        ticks: { ...axis.ticks, precision: 0, maxTicksLimit: MOST_MARKED },
      }
    : {
        ...axis,
        suggestedMin: Math.min(0, ...ends),
        suggestedMax: Math.min(plot.isShare ? 1 : Infinity, Math.max(0, ...ends)),
      };
  return {
    type: 'bar',
    data: { labels: entries, datasets },
    options: {
      ...BASE_OPTIONS,
      indexAxis: 'y',
      layout: { padding },
      interaction: { mode: 'index', axis: 'y', intersect: false },
      scales: { x, y: { display: false } },
      plugins: { tooltip: { callbacks: { label: labelOf(plot) } } },
    },
    plugins: series[0].starts ? [plugin] : [plugin, zeroLine('x', theme), whiskers(plot, theme)],
  };
}

function whiskers({ series }: Plot, theme: Theme): Plugin {
  return {
    id: 'whiskers',
    afterDatasetsDraw(chart) {
      series.forEach(({ values, reaches }, index) =>
        reaches?.forEach((reach, at) => {
          if (reach === 0 || values[at] === null) return;
          const { y } = chart.getDatasetMeta(index).data[at];
          const [from, to] = [-reach, reach].map((offset) =>
            chart.scales.x.getPixelForValue(values[at]! + offset),
          );
          whisker(chart.ctx, theme.text, from, to, y);
        }),
      );
    },
  };
}
