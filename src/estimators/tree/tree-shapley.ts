import { BlockTable } from './block-table';
import { type Forest, ForestValues, mostOnAPath, type SignalRows } from './forest-values';
import { Shares } from './shares';
import { Walk } from './walk';

export type { Forest, SignalRows };

/** Exact marginal Shapley values for a sum of trees: a run of `playerCount` for each row. */
export class TreeShapley extends ForestValues {
  constructor(forest: Forest, background: SignalRows) {
    const shares = new Shares(mostOnAPath(forest));
    super(forest, background, {
      width: forest.playerCount,
      table: (block, keys) => new BlockTable(block, keys, shares),
      walk: (tree, ...rest) => new Walk(tree, forest.splitOwners, shares, ...rest),
    });
  }
}
