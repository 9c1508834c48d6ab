import { quantile, sortPresent } from '../../math/quantiles';
import { deviationOf, range } from '../../math/vectors';
import type { Rows } from '../../models/rows';
import { columnOf } from '../columns';

/** A row as a kernel sees it: one number for each axis, none of them missing. */
export type Point = Float64Array;

/** How a cell becomes a coordinate: as it is, as whether it is there, or standardised. */
export type Reading =
  { kind: 'category' | 'presence' } | { kind: 'number'; median: number; unit: number; deviation: number };

export interface Axis {
  /** Index into `Space.players`. */
  owner: number;
  /** Two values are then either the same or a fixed distance apart. */
  isCategory: boolean;
  column: number;
  reading: Reading;
}

export interface Space {
  axes: Axis[];
  /** The players that have a column that varies. The others play no part. */
  players: number[];
}

/** A normal distribution's quartiles are this many standard deviations apart. */
const QUARTILE_SPAN = 1.349;
/** Numbers further than about this many spreads from the median are drawn in, logarithmically. */
const TAIL = 2;
export const MISSING_CATEGORY = Number.MIN_SAFE_INTEGER;

/** Constant columns are dropped. A missing number counts as the median, and sets a flag. */
export function learnSpace(rows: Rows, categorical: readonly boolean[], players: number[][]): Space {
  const axesOf = players.map((columns) =>
    columns.flatMap((column) =>
      readingsOf(columnOf(rows, column), categorical[column]).map((reading) => ({
        column,
        reading,
        isCategory: reading.kind !== 'number',
      })),
    ),
  );
  const varying = range(players.length).filter((player) => axesOf[player].length > 0);
  return {
    axes: varying.flatMap((player, owner) => axesOf[player].map((axis) => ({ ...axis, owner }))),
    players: varying,
  };
}

export function pointsOf({ axes }: Space, { count, width, cells }: Rows): Point[] {
  return range(count).map((row) =>
    Float64Array.from(axes, ({ column, reading }) => read(reading, cells[row * width + column])),
  );
}

function read(reading: Reading, cell: number): number {
  if (reading.kind === 'number')
    return Number.isFinite(cell) ? Math.asinh((cell - reading.median) / reading.unit) / reading.deviation : 0;
  if (reading.kind === 'presence') return +Number.isFinite(cell);
  return Number.isNaN(cell) ? MISSING_CATEGORY : cell;
}

function readingsOf(values: Float64Array, isCategory: boolean): Reading[] {
  if (isCategory) return new Set(values).size > 1 ? [{ kind: 'category' }] : [];
  const present = sortPresent(values.filter(Number.isFinite));
  const hasGaps = present.length > 0 && present.length < values.length;
  return [
    ...(present[0] < present[present.length - 1] ? [standardiser(present)] : []),
    ...(hasGaps ? [{ kind: 'presence' as const }] : []),
  ];
}

/** Without drawing the tails in, one outlier would squeeze all other rows into a single length scale. */
function standardiser(sorted: Float64Array): Reading {
  const spread = (quantile(sorted, 0.75) - quantile(sorted, 0.25)) / QUARTILE_SPAN || deviationOf(sorted);
  const drawnIn = {
    kind: 'number' as const,
    median: quantile(sorted, 0.5),
    unit: TAIL * spread,
    deviation: 1,
  };
  return { ...drawnIn, deviation: deviationOf(sorted.map((cell) => read(drawnIn, cell))) };
}
