import { mean } from '../math/vectors';
import type { Structure } from '../models/structure';
import { type SignalRows, TreeShapley } from './tree/tree-shapley';

/** Gives a run of `playerCount` values for each row. */
export type StructuralShapley = (rows: SignalRows, checkpoint: () => Promise<void>) => Promise<Float64Array>;

/** The player behind each signal, or undefined if one of them mixes players. */
export function signalOwners(structure: Structure, columnOwners: Int32Array): number[] | undefined {
  const owners = structure.signals.map(
    ({ columns }) => new Set(columns.map((column) => columnOwners[column])),
  );
  // A signal with no columns is the same in every row, so it earns nothing whoever owns it.
  return owners.every(({ size }) => size <= 1) ? owners.map(([owner]) => owner ?? 0) : undefined;
}

/** Exact marginal Shapley values of a structure. A linear term earns its weight x (signal - its mean). */
export function structuralShapley(
  structure: Structure,
  owners: number[],
  playerCount: number,
  background: SignalRows,
): StructuralShapley {
  const { trees, splits, terms } = structure;
  const splitOwners = Int32Array.from(splits, ({ signal }) => owners[signal]);
  const treeShapley = new TreeShapley({ trees, splits, splitOwners, playerCount }, background);
  const means = terms.map(({ signal }) => mean(background.signals[signal]));

  return async (rows, checkpoint) => {
    const totals = await treeShapley.explain(rows, checkpoint);
    terms.forEach(({ signal, weight }, term) => {
      const values = rows.signals[signal];
      for (let row = 0; row < rows.count; row++) {
        totals[row * playerCount + owners[signal]] += weight * (values[row] - means[term]);
      }
    });
    return totals;
  };
}
