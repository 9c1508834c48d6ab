import type { ChartConfiguration, Scale } from 'chart.js';
import type { Crowd, CrowdPoints } from '../../src/protocol/messages/crowd';
import { INTERVAL_WIDTH, numberFormat } from '../../src/protocol/wording/describe';
import type { ManyRowsView } from '../../src/protocol/messages/requests';
import { pointCloud } from './cloud';
import { colouringOf } from './colouring';
import type { Layer } from './painter';
import { type Cell, type Figure, spanOf, valueAxis, zeroLine } from './parts';
import { binCountFor, extentOf, rowsOf, swarm, valueText } from './points';
import type { Theme } from './theme';

/** One feature's attribution against its value, coloured by its partner's. Missing values stand at the left edge. */
export function dependence(
  { summary, partners }: ManyRowsView,
  crowd: Crowd,
  feature: number,
  open: (row: number) => void,
): Figure {
  const { rows, points } = crowd;
  const name = summary.features[feature];
  const { attributions, standardErrors, positions, levels } = points[feature];
  const partner = partners?.[feature] ?? undefined;
  const shown = partner === undefined ? [feature] : [feature, partner];
  const ends = [0, ...extentOf(attributions).filter(Number.isFinite)];
  const largest = Math.max(...ends.map(Math.abs));
  const format = numberFormat(largest);
  const reachOf = (index: number): number[] =>
    standardErrors ? [INTERVAL_WIDTH * standardErrors[index]] : [];
  const describe = (index: number): string[] => [
    ...shown.map((each) => `${summary.features[each]} = ${valueText(points[each], index)}`),
    [format(attributions[index], true), ...reachOf(index).map((reach) => format(reach))].join(' ± '),
  ];

  const config = (theme: Theme): ChartConfiguration => {
    const places = levels ? swarmsOf(points[feature], levels.length, largest) : placesOf(positions);
    const plain = {
      palette: [theme.neutral, theme.muted],
      shadeOf: (index: number) => Number(Number.isNaN(positions[index])),
    };
    const layer = (): Layer => ({
      x: places,
      y: attributions,
      ...(partner === undefined ? plain : colouringOf(points[partner], theme)),
      describe,
    });
    const axis = valueAxis(theme, positions.includes(NaN) ? `${name} (at the left edge: missing)` : name);
    const scales = {
      x: levels ? levelAxis(axis, levels) : { ...axis, ...spanOf(extentOf(places)) },
      y: { ...valueAxis(theme, `attribution (${summary.unit})`), ...spanOf(ends) },
    };
    return pointCloud({ rows, layers: [layer], radius: 3, open }, theme, { scales }, [zeroLine('y', theme)]);
  };

  const valueOf = (each: CrowdPoints, index: number): Cell =>
    each.levels ? valueText(each, index) : Number.isNaN(each.positions[index]) ? null : each.positions[index];
  const cellsOf = (index: number): Cell[] => [
    ...shown.map((each) => valueOf(points[each], index)),
    attributions[index],
    ...reachOf(index),
  ];
  return {
    height: 280,
    isHeavy: true,
    config,
    table: {
      header: [
        'Row',
        ...shown.map((each) => summary.features[each]),
        'Attribution',
        ...(standardErrors ? ['95% ±'] : []),
      ],
      ...rowsOf(crowd, cellsOf, open),
      format: (value, column) =>
        column <= shown.length ? String(Number(value.toPrecision(8))) : format(value),
    },
  };
}

/** Each level has bins of its own, so that only points of one level crowd each other. */
function swarmsOf(
  { positions, attributions }: CrowdPoints,
  levelCount: number,
  largest: number,
): Float64Array {
  const half = Math.round(binCountFor(positions.length) / 3);
  const bins = 2 * half + 1;
  const binOf = (index: number): number =>
    positions[index] * bins + half + Math.round((half * attributions[index]) / (largest || 1));
  return swarm(positions.length, levelCount * bins, binOf).map(
    (offset, index) => positions[index] + 0.35 * offset,
  );
}

function placesOf(positions: CrowdPoints['positions']): Float64Array {
  const [low, high] = extentOf(positions);
  const edge = low <= high ? low - (0.06 * (high - low) || 1) : -1;
  return new Float64Array(positions).map((position) => (Number.isNaN(position) ? edge : position));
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
