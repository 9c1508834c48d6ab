import type { ChartConfiguration, Scale } from 'chart.js';
import { INTERVAL_WIDTH, numberFormat } from '../../src/protocol/describe';
import type { FeaturePoints, ManyRowsView } from '../../src/protocol/requests';
import { colouringOf } from './colouring';
import { type Cell, type Figure, valueAxis, zeroLine } from './parts';
import { type Point, pointCloud, swarm, valueText } from './points';
import type { Theme } from './theme';

/** One feature's attribution against its value, coloured by its partner's. Missing values stand at the left edge. */
export function dependence(
  { summary, rows, points, partners }: ManyRowsView,
  feature: number,
  open: (row: number) => void,
): Figure {
  const name = summary.features[feature];
  const { attributions, standardErrors, positions, levels } = points[feature];
  const partner = partners?.[feature] ?? undefined;
  const shown = partner === undefined ? [feature] : [feature, partner];
  const largest = Math.max(...attributions.map(Math.abs));
  const format = numberFormat(largest);
  const reachOf = (index: number): number[] =>
    standardErrors ? [INTERVAL_WIDTH * standardErrors[index]] : [];

  const config = (theme: Theme): ChartConfiguration => {
    const places = placesOf(points[feature], largest);
    const colours = partner === undefined ? undefined : colouringOf(points[partner], theme).colours;
    const dots = rows.map((row, index): Point => {
      const value = attributions[index];
      const describe = (): string[] => [
        ...shown.map((each) => `${summary.features[each]} = ${valueText(points[each], index)}`),
        [format(value, true), ...reachOf(index).map((reach) => format(reach))].join(' ± '),
      ];
      const colour = colours?.[index] ?? (positions[index] === null ? theme.muted : theme.neutral);
      return { x: places[index], y: value, colour, row, describe };
    });
    const cloud = pointCloud(dots, rows.length > 300 ? 2.2 : 3, open);
    const axis = valueAxis(theme, positions.includes(null) ? `${name} (at the left edge: missing)` : name);
    const x = levels ? levelAxis(axis, levels) : axis;
    const scales = { x, y: { ...valueAxis(theme, `attribution (${summary.unit})`), beginAtZero: true } };
    return {
      ...cloud,
      options: { ...cloud.options, scales },
      plugins: [zeroLine('y', theme)],
    };
  };

  const inOrder = rows.map((_, index) => index).sort((a, b) => rows[a] - rows[b]);
  const cellsOf = (index: number): Cell[] =>
    shown.map((each) =>
      points[each].levels ? valueText(points[each], index) : points[each].positions[index],
    );
  return {
    height: 280,
    config,
    table: {
      header: [
        'Row',
        ...shown.map((each) => summary.features[each]),
        'Attribution',
        ...(standardErrors ? ['95% ±'] : []),
      ],
      rows: inOrder.map((index) => [rows[index], ...cellsOf(index), attributions[index], ...reachOf(index)]),
      format: (value, column) =>
        column <= shown.length ? String(Number(value.toPrecision(8))) : format(value),
      open: (index) => open(rows[inOrder[index]]),
    },
  };
}

function placesOf({ positions, levels, attributions }: FeaturePoints, largest: number): number[] {
  if (levels) {
    // Far apart for different levels, so that only points of one level crowd each other.
    const offsets = swarm(
      attributions.map((value, index) => value + 10 * largest * (positions[index] ?? 0)),
      largest / 25 || 1,
    );
    return positions.map((position, index) => (position ?? 0) + 0.35 * offsets[index]);
  }
  const present = positions.filter((position) => position !== null);
  const [low, high] = present.length > 0 ? [Math.min(...present), Math.max(...present)] : [0, 0];
  return positions.map((position) => position ?? low - (0.06 * (high - low) || 1));
}

export function levelAxis(axis: ReturnType<typeof valueAxis>, levels: string[]): object {
  const label = (value: number): string =>
    levels[value].length > 16 ? `${levels[value].slice(0, 15)}…` : levels[value];
  return {
    ...axis,
    min: -0.5,
    max: levels.length - 0.5,
    afterBuildTicks: (scale: Scale) => (scale.ticks = levels.map((_, value) => ({ value }))),
    ticks: { ...axis.ticks, maxRotation: 60, maxTicksLimit: 30, callback: label },
  };
}
