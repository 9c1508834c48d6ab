import type { Rows } from '../../models/rows';

/** A tree as lists over its nodes. Node 0 is the root, and a leaf is named by its node. */
export interface Tree {
  /** The column that a node splits on, or -1 at a leaf. */
  columns: Int32Array;
  /** Numbers up to this go left. NaN at a categorical split. */
  thresholds: Float64Array;
  /** The right child is the node after the left one. */
  lefts: Int32Array;
  /** 1 where missing values go right. Categories that the node never saw go with them. */
  missingRight: Uint8Array;
  /** At a categorical split, the categories that go the other way than missing values. */
  categories: (Set<number> | undefined)[];
  outputs: number;
  /** One run of `outputs` values for each node. */
  values: Float64Array;
}

/** The child of `node` that a value of its column goes to. */
export function childFor(tree: Tree, node: number, value: number): number {
  const threshold = tree.thresholds[node];
  if (!Number.isNaN(value) && !Number.isNaN(threshold)) return tree.lefts[node] + +(value > threshold);
  return tree.lefts[node] + (tree.missingRight[node] ^ (tree.categories[node]?.has(value) ? 1 : 0));
}

/** The leaf of the row that begins at `cells[start]`. */
export function leafOf(tree: Tree, cells: Float64Array, start = 0): number {
  const { columns } = tree;
  let node = 0;
  while (columns[node] >= 0) node = childFor(tree, node, cells[start + columns[node]]);
  return node;
}

/** Adds what the tree says of one row to that row's run in `totals`. */
export function addPrediction(tree: Tree, rows: Rows, row: number, totals: Float64Array): void {
  const { outputs, values } = tree;
  const from = leafOf(tree, rows.cells, row * rows.width) * outputs;
  for (let output = 0; output < outputs; output++) totals[row * outputs + output] += values[from + output];
}

/** Adds what all trees say to `totals`, one tree at a time so that it stays in the processor's cache. */
export function addPredictions(trees: Tree[], rows: Rows, totals: Float64Array): Float64Array {
  for (const tree of trees) for (let row = 0; row < rows.count; row++) addPrediction(tree, rows, row, totals);
  return totals;
}
