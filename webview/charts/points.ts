import type { ChartConfiguration, ChartDataset } from 'chart.js';
import type { FeaturePoints } from '../../src/protocol/requests';
import { BASE_OPTIONS, clickable } from './parts';
import { faded } from './theme';

/** A point that stands for one feature of one row. */
export interface Point {
  x: number;
  y: number;
  colour: string;
  row: number;
  describe: () => string[];
}

/** The data and behaviour of a plot whose points open their rows. */
export function pointCloud(
  points: Point[],
  radius: number,
  open: (row: number) => void,
): ChartConfiguration<'scatter'> {
  // One dataset for each colour draws far faster than a colour for each point.
  const byColour = new Map<string, Point[]>();
  for (const point of points) {
    if (!byColour.has(point.colour)) byColour.set(point.colour, []);
    byColour.get(point.colour)!.push(point);
  }
  const sets = [...byColour.values()];
  const datasets = sets.map((data): ChartDataset<'scatter'> => ({
    data,
    backgroundColor: faded(data[0].colour, 0.7),
    borderWidth: 0,
    pointRadius: radius,
    pointHoverRadius: radius + 3,
    pointHitRadius: 4,
  }));
  return {
    type: 'scatter',
    data: { datasets },
    options: {
      ...BASE_OPTIONS,
      ...clickable((set, index) => open(sets[set][index].row)),
      interaction: { mode: 'nearest', intersect: true },
      plugins: {
        tooltip: {
          displayColors: false,
          filter: (_, index) => index === 0,
          callbacks: {
            title: ([item]) => item && `Row ${sets[item.datasetIndex][item.dataIndex].row}`,
            label: ({ datasetIndex, dataIndex }) => sets[datasetIndex][dataIndex].describe(),
          },
        },
      },
    },
  };
}

export function valueText({ positions, levels }: FeaturePoints, index: number): string {
  const position = positions[index];
  if (position === null) return 'missing';
  return (
    levels?.[position] ?? String(Number.isInteger(position) ? position : Number(position.toPrecision(5)))
  );
}

/** Offsets from -1 to 1 that fan out the points with nearly the same value. */
export function swarm(values: number[], binWidth: number): number[] {
  const counts = new Map<number, number>();
  const places = values.map((value) => {
    const bin = Math.round(value / binWidth);
    const place = counts.get(bin) ?? 0;
    counts.set(bin, place + 1);
    return Math.ceil(place / 2) * (place % 2 === 0 ? 1 : -1);
  });
  const widest = Math.max(4, ...places.map(Math.abs));
  return places.map((place) => place / widest);
}
