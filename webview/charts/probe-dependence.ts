import { Chart, type ChartConfiguration, LineElement, type Plugin } from 'chart.js';
import { INTERVAL_WIDTH, numberFormat } from '../../src/protocol/wording/describe';
import type { DependenceResult, FeatureValue } from '../../src/protocol/results/probe';
import { valueText } from '../../src/protocol/wording/probe';
import { alignedPercent } from '../../src/protocol/words';
import { levelAxis } from './dependence';
import { BASE_OPTIONS, type Figure, line, spanOf, valueAxis } from './parts';
import { faded, type Theme } from './theme';

Chart.register(LineElement);

const MOST_CURVES = 80;
/** The strip along the bottom that shows where the data lies: its share of the plot, and its bars. */
const STRIP = { share: 0.14, bins: 24 };

export const curveColours = ({
  series,
  muted,
}: Theme): Record<'mean' | 'marked' | 'rows' | 'data', string> => ({
  mean: series[1],
  marked: series[3],
  rows: faded(muted, 0.25),
  data: faded(series[2], 0.5),
});

/** The mean curve with its interval, some of the curves behind it, and the chosen row's. */
export function dependenceCurves(result: DependenceResult, unit: string): Figure {
  const { feature, grid, values, standardErrors, shares, curves, marked } = result;
  const numbers = grid.filter((value) => typeof value === 'number');
  const isOrdered = numbers.length > 0;
  const width = Math.max(...numbers) - Math.min(...numbers) || 1;
  // A missing number stands apart, at the left edge.
  const placeOf = (value: FeatureValue): number =>
    isOrdered ? Number(value ?? numbers[0] - 0.07 * width) : grid.indexOf(value);
  const places = grid.map(placeOf);
  const joined = isOrdered ? numbers.length : grid.length;
  const reaches = standardErrors.map((error) => INTERVAL_WIDTH * error);
  const shown = curves.filter((_, at) => at % Math.ceil(curves.length / MOST_CURVES) === 0);
  const isShown = (value: FeatureValue): boolean =>
    grid.includes(value) || (typeof value === 'number' && value > numbers[0] && value < numbers[joined - 1]);
  const own = marked && isShown(marked.value) ? marked : undefined;
  const heights = [
    ...shown.flatMap((curve) => curve.values),
    ...values.flatMap((value, at) => [value - reaches[at], value + reaches[at]]),
    ...(marked ? [...marked.values, marked.prediction] : []),
  ];
  const { min: floor, max } = spanOf(heights);
  const format = numberFormat(Math.max(-floor, max));

  const backdrop = (theme: Theme): Plugin => ({
    id: 'backdrop',
    beforeDatasetsDraw({ ctx: context, scales: { x, y }, chartArea: area }) {
      const colours = curveColours(theme);
      const pixel = (at: number, value: number): [number, number] => [
        x.getPixelForValue(places[at]),
        y.getPixelForValue(value),
      ];
      const trace = (points: [number, number][]): void => {
        context.beginPath();
        for (const point of points) context.lineTo(...point);
      };
      const along = (curve: number[]): [number, number][] =>
        curve.slice(0, joined).map((value, at) => pixel(at, value));
      context.save();
      context.strokeStyle = colours.rows;
      for (const curve of shown) {
        trace(along(curve.values));
        context.stroke();
        if (joined === grid.length) continue;
        const [left, top] = pixel(joined, curve.values[joined]);
        line(context, colours.rows, [left - 4, top], [left + 4, top]);
      }
      const [lows, highs] = [-1, 1].map((side) => values.map((value, at) => value + side * reaches[at]));
      context.fillStyle = faded(colours.mean, 0.3);
      trace(isOrdered ? [...along(lows), ...along(highs).reverse()] : []);
      context.fill();
      for (let at = isOrdered ? joined : 0; at < grid.length; at++)
        line(context, colours.mean, pixel(at, lows[at]), pixel(at, highs[at]));

      const bars = barsOf(places, shares, isOrdered ? joined : 0, width);
      const tallest = Math.max(...bars.values());
      const thickness = Math.min(28, (0.8 * area.width) / (isOrdered ? 1.2 * STRIP.bins : grid.length));
      context.fillStyle = colours.data;
      for (const [place, share] of bars) {
        const height = Math.max(1, (0.85 * STRIP.share * area.height * share) / tallest);
        context.fillRect(x.getPixelForValue(place) - thickness / 2, area.bottom - height, thickness, height);
      }
      context.restore();
    },
  });

  const config = (theme: Theme): ChartConfiguration => {
    const colours = curveColours(theme);
    const curveOf = (
      curve: number[],
      colour: string,
      borderWidth: number,
    ): ChartConfiguration<'scatter'>['data']['datasets'][number] => ({
      data: curve.map((value, at) => ({ x: places[at], y: value })),
      showLine: true,
      borderColor: colour,
      backgroundColor: colour,
      borderWidth,
      pointRadius: grid.map((_, at) => (isOrdered && at < joined ? 0 : 2.5)),
      segment: { borderColor: ({ p1DataIndex }) => (p1DataIndex < joined ? colour : 'transparent') },
    });
    const dot: Plugin = {
      id: 'dot',
      afterDatasetsDraw({ ctx: context, scales: { x, y } }) {
        if (!own) return;
        context.save();
        context.beginPath();
        context.arc(
          x.getPixelForValue(placeOf(own.value)),
          y.getPixelForValue(own.prediction),
          5,
          0,
          2 * Math.PI,
        );
        Object.assign(context, { fillStyle: colours.marked, strokeStyle: theme.text, lineWidth: 1.5 });
        context.fill();
        context.stroke();
        context.restore();
      },
    };
    const across = valueAxis(
      theme,
      joined < grid.length ? `${feature} (at the left edge: missing)` : feature,
    );
    const upward = valueAxis(theme, unit);
    return {
      type: 'scatter',
      data: {
        datasets: [
          curveOf(values, colours.mean, 2.5),
          ...(marked ? [curveOf(marked.values, colours.marked, 2)] : []),
        ],
      },
      options: {
        ...BASE_OPTIONS,
        interaction: { mode: 'nearest', axis: 'x', intersect: false },
        scales: {
          x: isOrdered ? { ...across, ...spanOf(places) } : levelAxis(across, grid.map(valueText)),
          y: {
            ...upward,
            max,
            min: floor - (STRIP.share * (max - floor)) / (1 - STRIP.share),
            afterBuildTicks: (axis) => (axis.ticks = axis.ticks.filter(({ value }) => value >= floor)),
          },
        },
        plugins: {
          tooltip: {
            callbacks: {
              title: ([{ dataIndex: at }]) => `${feature} = ${valueText(grid[at])}`,
              label: ({ datasetIndex, dataIndex: at }) =>
                marked && datasetIndex > 0
                  ? `Row ${marked.row}: ${format(marked.values[at])}`
                  : `Mean: ${format(values[at])} ± ${format(reaches[at])}`,
            },
          },
        },
      },
      plugins: [backdrop(theme), dot],
    };
  };

  return {
    height: 270,
    config,
    table: {
      header: [feature, 'Share of rows', 'Mean', '95% ±', ...(marked ? [`Row ${marked.row}`] : [])],
      rows: grid.map((value, at) => [
        value ?? 'missing',
        shares[at],
        values[at],
        reaches[at],
        ...(marked ? [marked.values[at]] : []),
      ]),
      format: (value, column) => ([valueText, alignedPercent][column] ?? format)(value),
    },
  };
}

/** The share of the data at each place. The first `binned` places are uneven, so even bins collect them. */
function barsOf(places: number[], shares: number[], binned: number, width: number): Map<number, number> {
  const step = width / STRIP.bins;
  const bars = new Map<number, number>();
  places.forEach((place, at) => {
    const isBinned = at < binned && binned > STRIP.bins;
    const centre = isBinned ? places[0] + step * Math.round((place - places[0]) / step) : place;
    bars.set(centre, (bars.get(centre) ?? 0) + shares[at]);
  });
  return bars;
}
