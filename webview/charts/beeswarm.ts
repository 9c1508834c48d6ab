import type { ChartConfiguration } from 'chart.js';
import type { Crowd } from '../../src/protocol/messages/crowd';
import { byMagnitude, numberFormat } from '../../src/protocol/wording/describe';
import type { ManyRowsView } from '../../src/protocol/messages/requests';
import { send } from '../host';
import { pointCloud } from './cloud';
import { byValue, hasOrder } from './colouring';
import { labelsBeside } from './labels';
import type { Layer } from './painter';
import { AXIS_HEIGHT, type Cell, type Figure, spanOf, valueAxis, zeroLine } from './parts';
import { binCountFor, extentOf, rowsOf, swarm, valueText } from './points';
import type { Theme } from './theme';

const LANE_HEIGHT = 34;

/** Every row's attribution for the `most` important features, coloured by the feature's value. */
export function beeswarm(
  { summary, importance }: ManyRowsView,
  crowd: Crowd,
  most: number,
  open: (row: number) => void,
): Figure {
  const { rows, points } = crowd;
  const order = byMagnitude(importance.values);
  const shown = order.slice(0, most);
  const ends = shown.flatMap((feature) => extentOf(points[feature].attributions)).filter(Number.isFinite);
  const largest = Math.max(0, ...ends.map(Math.abs));
  const format = numberFormat(largest);

  const layerOf = (feature: number, lane: number, theme: Theme): Layer => {
    const { attributions } = points[feature];
    const bins = binCountFor(rows.length);
    const perUnit = bins / (largest || 1);
    const y = swarm(rows.length, 2 * bins + 1, (index) => bins + Math.round(attributions[index] * perUnit));
    for (let index = 0; index < y.length; index++) y[index] = lane + 0.38 * y[index];
    return {
      x: attributions,
      y,
      ...(hasOrder(points[feature])
        ? byValue(points[feature], theme)
        : { palette: [theme.muted], shadeOf: () => 0 }),
      describe: (index) => [
        `${summary.features[feature]} = ${valueText(points[feature], index)}`,
        format(attributions[index], true),
      ],
    };
  };

  const config = (theme: Theme): ChartConfiguration => {
    const layers = shown.map((feature, lane) => (): Layer => layerOf(feature, lane, theme));
    const { plugin, padding } = labelsBeside(
      shown.map((feature) => ({ name: summary.features[feature] })),
      theme,
    );
    const scales = {
      x: { ...valueAxis(theme, `attribution (${summary.unit})`), ...spanOf([0, ...ends]) },
      y: { display: false, reverse: true, min: -0.5, max: shown.length - 0.5 },
    };
    const cloud = { rows, layers, radius: 2.6, open };
    return pointCloud(cloud, theme, { layout: { padding }, scales }, [plugin, zeroLine('x', theme)]);
  };

  const cellsOf = (index: number): Cell[] => order.map((feature) => points[feature].attributions[index]);
  return {
    height: shown.length * LANE_HEIGHT + AXIS_HEIGHT,
    isHeavy: true,
    config,
    table: {
      header: ['Row', ...order.map((feature) => summary.features[feature])],
      ...rowsOf(crowd, cellsOf, open),
      format: (value, column) => (column === 0 ? String(value) : format(value)),
      // The worker has these millions of numbers already.
      save: () => send({ type: 'saveManyRows' }),
    },
  };
}
