import type { ChartConfiguration } from 'chart.js';
import { byMagnitude, numberFormat } from '../../src/protocol/describe';
import type { ManyRowsView } from '../../src/protocol/requests';
import { byValue, hasOrder } from './colouring';
import { labelsBeside } from './labels';
import { AXIS_HEIGHT, type Figure, valueAxis, zeroLine } from './parts';
import { type Point, pointCloud, swarm, valueText } from './points';
import type { Theme } from './theme';

const LANE_HEIGHT = 34;

/** Every row's attribution for the `most` important features, coloured by the feature's value. */
export function beeswarm(view: ManyRowsView, most: number, open: (row: number) => void): Figure {
  const { summary, rows, points } = view;
  const order = byMagnitude(view.importance.values);
  const shown = order.slice(0, most);
  const largest = Math.max(
    ...shown.map((feature) => Math.max(...points[feature].attributions.map(Math.abs))),
  );
  const format = numberFormat(largest);

  const config = (theme: Theme): ChartConfiguration => {
    const dots = shown.flatMap((feature, lane) => {
      const { attributions } = points[feature];
      const offsets = swarm(attributions, largest / 80 || 1);
      const colours = hasOrder(points[feature])
        ? byValue(points[feature], theme).colours
        : rows.map(() => theme.muted);
      return rows.map((row, index): Point => {
        const describe = (): string[] => [
          `${summary.features[feature]} = ${valueText(points[feature], index)}`,
          format(attributions[index], true),
        ];
        return {
          x: attributions[index],
          y: lane + 0.38 * offsets[index],
          colour: colours[index],
          row,
          describe,
        };
      });
    });
    const cloud = pointCloud(dots, rows.length > 300 ? 1.8 : 2.6, open);
    const { plugin, padding } = labelsBeside(
      shown.map((feature) => ({ name: summary.features[feature] })),
      theme,
    );
    const y = { display: false, reverse: true, min: -0.5, max: shown.length - 0.5 };
    const scales = {
      x: valueAxis(theme, `attribution (${summary.unit})`),
      y,
    };
    const options = { ...cloud.options, layout: { padding }, scales };
    return { ...cloud, options, plugins: [plugin, zeroLine('x', theme)] };
  };

  const inOrder = rows.map((_, index) => index).sort((a, b) => rows[a] - rows[b]);
  return {
    height: shown.length * LANE_HEIGHT + AXIS_HEIGHT,
    config,
    table: {
      header: ['Row', ...order.map((feature) => summary.features[feature])],
      rows: inOrder.map((index) => [
        rows[index],
        ...order.map((feature) => points[feature].attributions[index]),
      ]),
      format: (value, column) => (column === 0 ? String(value) : format(value)),
      open: (index) => open(rows[inOrder[index]]),
    },
  };
}
