import { type Batch, type Uncertain, zeros } from '../../../estimators/dynamic/trails';
import { distancesTo, placeRows } from '../../../learn/learners/distances';
import type { Examples } from '../../../learn/learners/learner';
import { mean, range } from '../../../math/vectors';
import { emptyRows } from '../../../models/rows';
import type { Assignment } from '../rows/method';
import type { Valuation } from '../valuation';
import { levelsOf } from './basis';
import type { Cell, State } from './state';

/**
 * How the training rows differ from the saved ones. The players are today's rows, and then the deleted ones.
 * A changed row is one of each.
 */
export interface Edit {
  kept: number[];
  added: number[];
  deleted: number[];
  players: Examples;
  /** The saved values and trails, by player. */
  before: Uncertain;
  batches: Batch[];
}

export function findEdit(valuation: Valuation, rows: Cell[][], state: State): Edit {
  const unmatched = new Map<string, number[]>();
  for (let row = rows.length - 1; row >= 0; row--) {
    const key = JSON.stringify(rows[row]);
    const copies = unmatched.get(key) ?? [];
    copies.push(row);
    unmatched.set(key, copies);
  }
  const lost: Cell[][] = [];
  const playerOf = state.rows.map(
    (cells) => unmatched.get(JSON.stringify(cells))?.pop() ?? rows.length + lost.push(cells) - 1,
  );
  const before = zeros(rows.length + lost.length);
  playerOf.forEach((player, row) => {
    before.values[player] = state.values[row];
    before.standardErrors[player] = state.standardErrors[row];
  });
  const saved = new Set(playerOf);
  return {
    kept: range(rows.length).filter((row) => saved.has(row)),
    added: range(rows.length).filter((row) => !saved.has(row)),
    deleted: lost.map((_, at) => rows.length + at),
    players: withRows(valuation, lost),
    before,
    batches: state.batches.map((batch) =>
      batch.map(({ order, gains }) => ({ order: order.map((row) => playerOf[row]), gains })),
    ),
  };
}

/** The training rows and some more. A category that has left the files gets a new code. */
function withRows(valuation: Valuation, more: Cell[][]): Examples {
  const { count, width, cells } = valuation.training.rows;
  const codes = levelsOf(valuation).map((names) => names && new Map(names.map((name, code) => [name, code])));
  const rows = emptyRows(count + more.length, width);
  const labels = new Float64Array(rows.count);
  rows.cells.set(cells);
  labels.set(valuation.training.labels);
  more.forEach((row, at) => {
    const coded = row.map((cell, column) => {
      const known = codes[column];
      if (cell === null || !known) return Number(cell ?? NaN);
      if (!known.has(String(cell))) known.set(String(cell), known.size);
      return known.get(String(cell)) ?? NaN;
    });
    rows.cells.set(coded.slice(0, width), (count + at) * width);
    labels[count + at] = coded[width];
  });
  return { rows, labels };
}

export const sizeOf = ({ added, deleted }: Edit): number => added.length + deleted.length;

/** The distances from one player to all, as the nearest neighbours measure them. */
export function distancesIn(
  { players }: Edit,
  { standIn: { lesson } }: Assignment,
): (player: number) => Float32Array {
  const [points] = placeRows([players.rows], lesson.reference.rows, lesson.categorical);
  const measure = distancesTo(points);
  return (player) => measure(points, player).map(Math.sqrt);
}

/** Each player's class, or for numbers whether its label is above the validation mean. */
export function sidesIn({ players: { labels } }: Edit, { valuation }: Assignment): Float64Array {
  const centre = mean(valuation.validation.labels);
  return valuation.task === 'classification' ? labels : labels.map((label) => Number(label > centre));
}
