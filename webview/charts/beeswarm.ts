import type { ChartConfiguration } from 'chart.js';
import { byMagnitude, numberFormat } from '../../src/protocol/describe';
import type { FeaturePoints, Overview } from '../../src/protocol/requests';
import { labelsBeside } from './labels';
import { AXIS_HEIGHT, type Figure, valueAxis, zeroLine } from './parts';
import { type Point, pointCloud, swarm, valueText } from './points';
import { shade, type Theme } from './theme';

const LANE_HEIGHT = 34;
const SHADES = 10;

/** Every row's attribution for the `most` important features, coloured by the feature's value. */
export function beeswarm(overview: Overview, most: number, open: (row: number) => void): Figure {
  const { summary, rows, points } = overview;
  const order = byMagnitude(overview.importance.values);
  const shown = order.slice(0, most);
  const largest = Math.max(
    ...shown.map((feature) => Math.max(...points[feature].attributions.map(Math.abs))),
  );
  const format = numberFormat(largest);

  const config = (theme: Theme): ChartConfiguration => {
    const dots = shown.flatMap((feature, lane) => {
      const { attributions } = points[feature];
      const offsets = swarm(attributions, largest / 80 || 1);
      const colours = coloursOf(points[feature], theme);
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
      x: { ...valueAxis(theme, `attribution, in ${summary.unit}`), bounds: 'data', grace: '3%' },
      y,
    };
    const options = { ...cloud.options, layout: { padding }, scales };
    return { ...cloud, options, plugins: [plugin, zeroLine('x', theme)] } as ChartConfiguration;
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

/** Shades run between the 5th and 95th percentiles, so that an outlier does not flatten them. */
function coloursOf({ positions, levels }: FeaturePoints, theme: Theme): string[] {
  const hasOrder = !levels || levels.every((level) => /^(true|false)$/i.test(level));
  const sorted = positions.filter((position) => position !== null).sort((a, b) => a - b);
  const at = (share: number): number => sorted[Math.round(share * (sorted.length - 1))];
  const [low, high] = at(0.05) < at(0.95) ? [at(0.05), at(0.95)] : [at(0), at(1)];
  const shades = Array.from({ length: SHADES + 1 }, (_, step) => shade(theme, step / SHADES));
  return positions.map((position) => {
    if (position === null || !hasOrder) return theme.muted;
    const share = high > low ? Math.min(1, Math.max(0, (position - low) / (high - low))) : 0.5;
    return shades[Math.round(SHADES * share)];
  });
}
