import type { Domain } from '../../games/domain';
import { findVariables, valueIn, type Variable } from '../../games/samplers/variables';
import { largestMagnitude, mean, norm, range } from '../../math/vectors';
import type { Rows } from '../../models/rows';
import type { Unit } from './neighbourhood';

/** The row to explain, among the reference rows. */
export interface Site {
  domain: Domain;
  /** The model, on rows with the domain's slots. */
  score: (rows: Rows) => Promise<Float64Array>;
  row: Rows;
  prediction: number;
}

/** A number that can be moved from the row's value. */
export interface SlopeAxis {
  unit: 'slope';
  player: number;
  slots: number[];
  own: number;
  /** The standard deviation of the reference rows that have it. */
  scale: number;
  /** Set for whole numbers, which stay within the range seen. */
  limits?: [number, number];
}

/** A category, a group or a missing number, which can only be swapped for the cells of a reference row. */
export interface ContrastAxis {
  unit: 'contrast';
  player: number;
  slots: number[];
  /** The reference rows that differ from the row. */
  others: number[];
}

export type Axis = SlopeAxis | ContrastAxis;

/** How each player can leave the row. One that is the same in all reference rows has no axis. */
export function axesOf({ domain, row }: Site): Axis[] {
  const { rows, players } = domain;
  return findVariables(domain).flatMap((variables, player): Axis[] => {
    const { slots } = players[player];
    const [variable] = variables;
    const own = valueIn(variable, row, 0);
    if (variables.length === 1 && variable.kind !== 'category' && !Number.isNaN(own)) {
      const seen = variable.values.filter(Number.isFinite).sort();
      const limits: [number, number] = [Math.min(own, seen[0]), Math.max(own, seen[seen.length - 1])];
      const { scale } = spreadOf(variable);
      return [
        {
          unit: 'slope',
          player,
          slots,
          own,
          scale,
          limits: variable.kind === 'integer' ? limits : undefined,
        },
      ];
    }
    const others = range(rows.count).filter((other) =>
      slots.some((slot) => !isSame(row.cells[slot], rows.cells[other * rows.width + slot])),
    );
    return others.length > 0 ? [{ unit: 'contrast', player, slots, others }] : [];
  });
}

/** Missing equals missing. */
export const isSame = (first: number, second: number): boolean =>
  first === second || Object.is(first, second);

export function spreadOf({ values }: Variable): { centre: number; scale: number } {
  const seen = values.filter(Number.isFinite);
  const centre = mean(seen);
  const offsets = seen.map((value) => value - centre);
  // Squares of very large or very small numbers would leave the range of doubles.
  const unit = largestMagnitude(offsets);
  return {
    centre,
    scale: (unit * norm(offsets.map((offset) => offset / unit))) / Math.sqrt(seen.length - 1),
  };
}

export function unitsOf({ players }: Domain, axes: { player: number; unit: Unit }[]): Unit[] {
  const units = players.map((): Unit => 'fixed');
  for (const { player, unit } of axes) units[player] = unit;
  return units;
}

/** Each player's standard deviation where its value is a slope, and otherwise 1. Dividing by it gives slopes per unit. */
export function scalesOf(site: Site): Float64Array {
  const scales = new Float64Array(site.domain.players.length).fill(1);
  for (const axis of axesOf(site)) if (axis.unit === 'slope') scales[axis.player] = axis.scale;
  return scales;
}

/** Moves a copy of the row by about `offset` standard deviations, and returns by how many it did. */
export function move(
  { slots, own, scale, limits }: SlopeAxis,
  offset: number,
  rows: Rows,
  row: number,
): number {
  const step = offset * scale;
  const value = limits
    ? Math.min(limits[1], Math.max(limits[0], own + Math.sign(step) * Math.round(Math.abs(step))))
    : own + step;
  for (let index = 0; index < slots.length; index++) rows.cells[row * rows.width + slots[index]] = value;
  return (value - own) / scale;
}
