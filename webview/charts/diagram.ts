import type { Chart, ChartConfiguration } from 'chart.js';
import {
  type Interaction,
  interactionFormat,
  measuredText,
  subsetName,
} from '../../src/protocol/results/interactions';
import { BASE_OPTIONS } from './parts';
import type { Theme } from './theme';

/** Where the pointer finds an interaction, in the units of the scales. */
export interface Spot {
  x: number;
  y: number;
  interaction: Interaction;
}

/** Features and pairs of them, each with a value. */
export interface Paired {
  singles: Interaction[];
  pairs: Interaction[];
  summary: { features: string[]; exact: boolean };
}

interface Diagram {
  spots: Spot[];
  /** The range of both scales. The vertical one runs downwards. */
  range: { min: number; max: number };
  padding: (context: { chart: Chart }) => object;
  draw: (chart: Chart) => void;
}

/** A chart without axes that `draw` paints. Its points are unseen, and only bring up tooltips. */
export function diagram({ spots, range, padding, draw }: Diagram, theme: Theme): ChartConfiguration {
  const format = interactionFormat(spots.map(({ interaction }) => interaction));
  const label = ({ dataIndex }: { dataIndex: number }): string => {
    const { interaction } = spots[dataIndex];
    const isNoise = !interaction.clear && interaction.standardError > 0;
    return measuredText(interaction, format) + (isNoise ? ' (within noise)' : '');
  };
  const beforeDatasetsDraw = (chart: Chart): void => {
    chart.ctx.save();
    chart.ctx.font = `12px ${theme.font}`;
    chart.ctx.textBaseline = 'middle';
    draw(chart);
    chart.ctx.restore();
  };
  return {
    type: 'scatter',
    data: { datasets: [{ data: spots, pointRadius: 0, pointHoverRadius: 0, pointHitRadius: 16 }] },
    options: {
      ...BASE_OPTIONS,
      layout: { padding, autoPadding: false },
      interaction: { mode: 'nearest', intersect: true },
      scales: { x: { display: false, ...range }, y: { display: false, reverse: true, ...range } },
      plugins: {
        tooltip: {
          displayColors: false,
          filter: (_, index) => index === 0,
          callbacks: { title: ([item]) => item && subsetName(spots[item.dataIndex].interaction), label },
        },
      },
    },
    plugins: [{ id: 'diagram', beforeDatasetsDraw }],
  };
}

export const toneOf = ({ value }: Interaction, theme: Theme): string =>
  value < 0 ? theme.lowers : theme.raises;

/** Gives each interaction's size as a share of the largest clear one's. */
export function shareAmong(interactions: Interaction[]): (interaction: Interaction) => number {
  const largest = Math.max(...interactions.map(({ value, clear }) => (clear ? Math.abs(value) : 0)));
  return ({ value, clear }) => (clear ? Math.abs(value) / largest : 0);
}

/** Writes a name in the current style, cut in proportion if it is wider than `room`. */
export function writeName(
  context: CanvasRenderingContext2D,
  name: string,
  x: number,
  y: number,
  room: number,
): void {
  const share = room / context.measureText(name).width;
  context.fillText(share >= 1 ? name : `${name.slice(0, Math.max(1, share * name.length - 1))}…`, x, y, room);
}
