import type { Crowd, CrowdPoints } from '../../src/protocol/messages/crowd';
import type { ManyRowsView } from '../../src/protocol/messages/requests';
import type { Cell, Figure } from './parts';

/** The points that a view carries itself. */
export function ownCrowd({ rows, points }: ManyRowsView): Crowd {
  return {
    rows: new Int32Array(rows),
    points: points.map(({ attributions, standardErrors, positions, levels }) => ({
      attributions: new Float64Array(attributions),
      standardErrors: standardErrors && new Float64Array(standardErrors),
      positions: new Float64Array(positions.map((position) => position ?? NaN)),
      levels,
    })),
  };
}

export function valueText({ positions, levels }: CrowdPoints, index: number): string {
  const position = positions[index];
  if (Number.isNaN(position)) return 'missing';
  return (
    levels?.[position] ?? String(Number.isInteger(position) ? position : Number(position.toPrecision(5)))
  );
}

/** The least and the most, without NaN. Of no values, infinity and its negative. */
export function extentOf(values: Float32Array | Float64Array): [number, number] {
  let [least, most] = [Infinity, -Infinity];
  for (let at = 0; at < values.length; at++) {
    if (values[at] < least) least = values[at];
    if (values[at] > most) most = values[at];
  }
  return [least, most];
}

/** More rows fill narrower bins, which give a swarm a smoother outline. */
export function binCountFor(rowCount: number): number {
  return Math.max(80, Math.min(400, Math.round(Math.sqrt(rowCount))));
}

/** Offsets from -1 to 1 that fan out the points of each bin. Bins are whole numbers below `binCount`. */
export function swarm(count: number, binCount: number, binOf: (index: number) => number): Float64Array {
  const filled = new Int32Array(binCount);
  const places = new Float64Array(count);
  let widest = 4;
  for (let index = 0; index < count; index++) {
    const arrival = filled[binOf(index)]++;
    const distance = (arrival + 1) >> 1;
    places[index] = arrival % 2 === 0 ? distance : -distance;
    if (distance > widest) widest = distance;
  }
  for (let index = 0; index < count; index++) places[index] /= widest;
  return places;
}

/** A table's rows, in the order of the file. Each starts with its number, which opens it. */
export function rowsOf(
  { rows }: Crowd,
  cellsOf: (index: number) => Cell[],
  open: (row: number) => void,
): Pick<Figure['table'], 'rows' | 'open'> {
  // Each row carries its index as a remainder, since sorting plain numbers is many times faster.
  let sorted: Float64Array | undefined;
  const indexAt = (place: number): number =>
    (sorted ??= new Float64Array(rows).map((row, index) => row * rows.length + index).sort())[place] %
    rows.length;
  const slice = (start: number, end: number): Cell[][] =>
    Array.from({ length: Math.min(end, rows.length) - start }, (_, at) => {
      const index = indexAt(start + at);
      return [rows[index], ...cellsOf(index)];
    });
  return { rows: { length: rows.length, slice }, open: (place) => open(rows[indexAt(place)]) };
}
