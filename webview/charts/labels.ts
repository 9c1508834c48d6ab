import type { Chart, Plugin } from 'chart.js';
import type { Theme } from './theme';

export interface RowLabel {
  name: string;
  /** Follows the name in a quieter colour. */
  detail?: string;
  /** Stands in a column at the right. */
  figure?: string;
  isStrong?: boolean;
}

/** Labels for a chart of rows, with the padding that they need. */
export interface RowLabels {
  plugin: Plugin;
  padding: (context: { chart: Chart }) => object;
}

const GAP = 8;
/** How far above its row's middle a stacked label stands. */
const LIFT = 13;

const fontOf = ({ isStrong }: RowLabel, theme: Theme): string => `${isStrong ? 600 : 400} 12px ${theme.font}`;
const detailOf = ({ detail }: RowLabel): string => (detail ? ` = ${detail}` : '');

/** Names to the left of the plot and figures to its right. */
export function labelsBeside(labels: RowLabel[], theme: Theme): RowLabels {
  const padding = ({ chart: { ctx: context, width } }: { chart: Chart }): object => {
    const widest = (textOf: (label: RowLabel) => string): number =>
      labels.reduce((most, label) => {
        context.font = fontOf(label, theme);
        return Math.max(most, context.measureText(textOf(label)).width);
      }, 0);
    const right = widest(({ figure }) => figure ?? '') + GAP;
    const left = widest((label) => label.name + detailOf(label)) + GAP + 1;
    return { left: Math.min(left, 0.58 * (width - right)), right };
  };
  const afterDraw = (chart: Chart): void =>
    labels.forEach((label, row) => {
      drawLabel(chart, label, theme, chart.scales.y.getPixelForValue(row), chart.chartArea.left - GAP);
    });
  return { plugin: { id: 'labels', afterDraw }, padding };
}

/** For a narrow view: each label above its bar, which leaves the bars the whole width. */
export function labelsAbove(labels: RowLabel[], theme: Theme): RowLabels {
  const afterDraw = (chart: Chart): void =>
    labels.forEach((label, row) =>
      drawLabel(chart, label, theme, chart.scales.y.getPixelForValue(row) - LIFT),
    );
  return { plugin: { id: 'labels', afterDraw }, padding: () => ({ top: 6 }) };
}

/** The name and detail end at `end` or, without it, start at the left edge. */
function drawLabel(
  { ctx: context, width }: Chart,
  label: RowLabel,
  theme: Theme,
  y: number,
  end?: number,
): void {
  context.save();
  context.font = fontOf(label, theme);
  context.textBaseline = 'middle';
  context.textAlign = 'left';
  const widthOf = (text: string): number => context.measureText(text).width;
  const write = (text: string, colour: string, x: number): void => {
    // Lines of the chart pass behind a stacked label.
    context.clearRect(x, y - 7, widthOf(text), 14);
    context.fillStyle = colour;
    context.fillText(text, x, y);
  };

  const figure = label.figure ?? '';
  const room = end ?? width - widthOf(figure) - GAP;
  const detail = shorten(context, detailOf(label), Math.max(room / 2, room - widthOf(label.name)));
  const name = shorten(context, label.name, room - widthOf(detail) + 0.5);
  const start = end === undefined ? 0 : end - widthOf(name) - widthOf(detail);
  write(name, theme.text, start);
  write(detail, theme.muted, start + widthOf(name));
  write(figure, theme.text, width - widthOf(figure));
  context.restore();
}

export function shorten(context: CanvasRenderingContext2D, text: string, room: number): string {
  if (context.measureText(text).width <= room) return text;
  let kept = text.slice(0, 80);
  while (kept.length > 1 && context.measureText(`${kept}…`).width > room) kept = kept.slice(0, -1);
  return `${kept}…`;
}
