import { sum } from '../../math/vectors';
import type { Split, Tree } from '../../models/structure';
import { type Block, cutIntoBlocks, type Fork, keyCount } from './blocks';
import { Decisions } from './decisions';
import { Keys } from './keys';
import { depthOf } from './walk';

export interface Forest {
  trees: Tree[];
  splits: Split[];
  /** The player that each split's signal belongs to. */
  splitOwners: Int32Array;
  playerCount: number;
}

/** Rows by their signals: one array for each, with a value for each row. */
export interface SignalRows {
  count: number;
  signals: Float64Array[];
}

/** Tables cost memory for every key. Past these counts, trees are walked. */
const MOST_KEYS_IN_A_TREE = 2 ** 21;
const MOST_KEYS = 2 ** 26;

/** Adds a block's values for each row's key to `totals`, which has a run of `width` for each row. */
export interface Table {
  addTo(totals: Float64Array, width: number, keys: Int32Array): void;
}

/** How the leaves' values are shared out. */
export interface Crediting {
  /** How many values a row gets. */
  width: number;
  table(block: Block, backgroundKeys: Int32Array): Table;
  walk(
    tree: Tree,
    background: Decisions,
    rows: Decisions,
    totals: Float64Array,
  ): { addRow(row: number): void };
}

/** No path to a leaf has more players than this. */
export function mostOnAPath({ trees, playerCount }: Forest): number {
  return Math.min(
    playerCount,
    trees.reduce((deepest, tree) => Math.max(deepest, depthOf(tree)), 0),
  );
}

/**
 * Exact values of the marginal game for a sum of trees. How a tree is handled never depends on the rows, so
 * a row gets the same digits alone or in a batch.
 */
export class ForestValues {
  /** Undefined for a tree that is walked. */
  private readonly tops: (Fork | Block | undefined)[];
  private readonly tables = new Map<Block, Table>();
  private readonly counted = new Set<Fork | Block>();
  private readonly background: Decisions;
  private backgroundKeys?: Keys;

  constructor(
    private readonly forest: Forest,
    background: SignalRows,
    private readonly crediting: Crediting,
  ) {
    this.background = new Decisions(forest.splits, background.signals, background.count);
    this.backgroundKeys = new Keys(new Decisions(forest.splits, background.signals, background.count));
    let keysLeft = MOST_KEYS;
    this.tops = forest.trees.map((tree) => {
      const cut = cutIntoBlocks(tree, forest.splitOwners);
      const keys = cut ? sum(cut.blocks.map(keyCount)) : Infinity;
      if (keys > Math.min(keysLeft, MOST_KEYS_IN_A_TREE)) return undefined;
      keysLeft -= keys;
      return cut?.top;
    });
  }

  /** A run of `width` values for each row. */
  async explain(rows: SignalRows, checkpoint: () => Promise<void>): Promise<Float64Array> {
    const { trees, splits } = this.forest;
    const { width } = this.crediting;
    const totals = new Float64Array(rows.count * width);
    const decisions = new Decisions(splits, rows.signals, rows.count);
    const rowKeys = new Keys(decisions);
    for (const [index, top] of this.tops.entries()) {
      if (top) {
        this.countBackground(top);
        rowKeys.visit(top, (block, keys) => this.tables.get(block)!.addTo(totals, width, keys));
        await checkpoint();
        continue;
      }
      const walk = this.crediting.walk(trees[index], this.background, decisions, totals);
      for (let row = 0; row < rows.count; row++) {
        walk.addRow(row);
        await checkpoint();
      }
    }
    return totals;
  }

  private countBackground(top: Fork | Block): void {
    if (this.counted.has(top)) return;
    this.backgroundKeys?.visit(top, (block, keys) =>
      this.tables.set(block, this.crediting.table(block, keys)),
    );
    this.counted.add(top);
    // The decisions on a large background take much memory, and the tables have made them needless.
    if (this.tops.every((other) => !other || this.counted.has(other))) this.backgroundKeys = undefined;
  }
}
