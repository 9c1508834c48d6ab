import { mean } from '../math/vectors';
import type { Structure } from '../models/structure';
import type { InteractionIndex } from '../protocol/options/interaction';
import type { Subsets } from './interactions/subsets';
import type { Forest, SignalRows } from './tree/forest';
import type { Explainer } from './tree/groves';
import { treeInteractions } from './tree/tree-interactions';
import { treeShapley } from './tree/tree-shapley';

/** Gives a run of `playerCount` values for each row. */
export type StructuralShapley = Explainer;

/** The player behind each signal, or undefined if one of them mixes players. */
export function signalOwners(structure: Structure, columnOwners: Int32Array): number[] | undefined {
  const owners = structure.signals.map(
    ({ columns }) => new Set(columns.map((column) => columnOwners[column])),
  );
  // A signal with no columns is the same in every row, so it earns nothing whoever owns it.
  return owners.every(({ size }) => size <= 1) ? owners.map(([owner]) => owner ?? 0) : undefined;
}

/** Exact marginal Shapley values of a structure. */
export function structuralShapley(
  structure: Structure,
  owners: number[],
  playerCount: number,
  background: SignalRows,
): StructuralShapley {
  const trees = treeShapley(forestOf(structure, owners, playerCount), background);
  return withLinearTerms(structure, owners, background, trees);
}

/** Exact marginal interactions of a structure. Gives a run of `subsets.count` for each row. */
export function structuralInteractions(
  structure: Structure,
  owners: number[],
  background: SignalRows,
  subsets: Subsets,
  index: InteractionIndex,
): StructuralShapley {
  const trees = treeInteractions(
    forestOf(structure, owners, subsets.playerCount),
    background,
    subsets,
    index,
  );
  return withLinearTerms(structure, owners, background, trees);
}

export function forestOf({ trees, splits }: Structure, owners: number[], playerCount: number): Forest {
  return { trees, splits, splitOwners: Int32Array.from(splits, ({ signal }) => owners[signal]), playerCount };
}

/** A linear term earns its weight x (signal - its mean). Each row's values start with one for each player. */
function withLinearTerms(
  { terms }: Structure,
  owners: number[],
  background: SignalRows,
  trees: Explainer,
): StructuralShapley {
  const means = terms.map(({ signal }) => mean(background.signals[signal]));
  return async (rows, checkpoint) => {
    const totals = await trees(rows, checkpoint);
    const width = totals.length / rows.count;
    terms.forEach(({ signal, weight }, term) => {
      const values = rows.signals[signal];
      for (let row = 0; row < rows.count; row++) {
        totals[row * width + owners[signal]] += weight * (values[row] - means[term]);
      }
    });
    return totals;
  };
}
