import {
  BarController,
  BarElement,
  CategoryScale,
  Chart,
  type ChartConfiguration,
  type ChartOptions,
  LinearScale,
  type Plugin,
  PointElement,
  ScatterController,
  Tooltip,
} from 'chart.js';
import type { Theme } from './theme';

Chart.register(
  BarController,
  BarElement,
  CategoryScale,
  LinearScale,
  PointElement,
  ScatterController,
  Tooltip,
);

export type Cell = string | number | null;

/** A chart, with the same numbers as a table. */
export interface Figure {
  /** It is drawn in a frame of its own, and not along with the rest of its view. */
  isHeavy?: boolean;
  height: number;
  config(theme: Theme): ChartConfiguration;
  table: {
    header: string[];
    /** A long table makes only the rows that are asked for. */
    rows: { length: number; slice(start: number, end: number): Cell[][] };
    /** How a number is shown. Exports keep every digit. */
    format(value: number, column: number): string;
    /** Makes each row's first cell a button. */
    open?: (index: number) => void;
    /** Takes the place of the usual export. */
    save?: () => void;
  };
}

export const ROW_HEIGHT = 26;
export const AXIS_HEIGHT = 48;

export const BASE_OPTIONS = { animation: false, responsive: true, maintainAspectRatio: false } as const;

type Axis = NonNullable<NonNullable<ChartOptions<'scatter'>['scales']>[string]>;

export function valueAxis(theme: Theme, title: string): Axis & { type: 'linear' } {
  const font = { family: theme.font, size: 11 };
  return {
    type: 'linear',
    title: { display: true, text: title, color: theme.muted, font },
    ticks: { color: theme.muted, font, maxTicksLimit: 7, maxRotation: 0, includeBounds: false },
    grid: { color: theme.grid, tickLength: 4 },
    border: { display: false },
  };
}

/** Bounds just outside the values. The axis's own would waste room, or put its ticks at odd numbers. */
export function spanOf(values: number[]): { min: number; max: number } {
  const [least, most] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  const margin = 0.04 * (most - least) || 1;
  return { min: least - margin, max: most + margin };
}

export function line(context: CanvasRenderingContext2D, colour: string, ...points: [number, number][]): void {
  context.save();
  context.strokeStyle = colour;
  context.lineWidth = 1;
  context.beginPath();
  for (const [x, y] of points) context.lineTo(Math.round(x) + 0.5, Math.round(y) + 0.5);
  context.stroke();
  context.restore();
}

export function whisker(
  context: CanvasRenderingContext2D,
  colour: string,
  from: number,
  to: number,
  y: number,
): void {
  line(context, colour, [from, y], [to, y]);
  for (const x of [from, to]) line(context, colour, [x, y - 3], [x, y + 3]);
}

/** Draws each row's interval, `reach` to either side of `centre`. */
export function errorBars(bars: { row: number; centre: number; reach: number }[], theme: Theme): Plugin {
  const afterDatasetsDraw = ({ ctx: context, scales: { x, y } }: Chart): void => {
    for (const { row, centre, reach } of bars.filter((bar) => bar.reach > 0)) {
      whisker(
        context,
        theme.text,
        x.getPixelForValue(centre - reach),
        x.getPixelForValue(centre + reach),
        y.getPixelForValue(row),
      );
    }
  };
  return { id: 'errorBars', afterDatasetsDraw };
}

export function zeroLine(axis: 'x' | 'y', theme: Theme): Plugin {
  const beforeDatasetsDraw = ({ ctx: context, scales, chartArea: area }: Chart): void => {
    const at = scales[axis].getPixelForValue(0);
    if (axis === 'x') line(context, theme.muted, [at, area.top], [at, area.bottom]);
    else line(context, theme.muted, [area.left, at], [area.right, at]);
  };
  return { id: 'zeroLine', beforeDatasetsDraw };
}

/** Options that make a chart's elements act on a click, and show the pointer over them. */
export function clickable(act: (index: number) => void): Pick<ChartOptions, 'onClick' | 'onHover'> {
  return {
    // Acting may redraw the chart, which must not happen inside its own event handler.
    onClick: (_, [element]) => element && setTimeout(() => act(element.index)),
    onHover: (_, elements, chart) => (chart.canvas.style.cursor = elements.length > 0 ? 'pointer' : ''),
  };
}
