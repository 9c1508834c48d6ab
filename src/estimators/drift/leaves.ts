import type { Features } from '../../learn/trees/bins';
import { childFor, type Tree } from '../../learn/trees/tree';

/**
 * The leaf of every row, for a tree of fewer than 256 nodes that was grown on these bins. Each node deals its rows
 * out by a table of their bins, which is several times faster than walking down with each row's values.
 */
export function leavesOf(tree: Tree, { rows: { count }, columns }: Features): Uint8Array {
  const leaves = new Uint8Array(count);
  const [rows, spare] = [new Int32Array(count), new Int32Array(count)];
  for (let row = 0; row < count; row++) rows[row] = row;
  const goesLeft = new Uint8Array(256);

  const descend = (node: number, start: number, end: number): void => {
    if (tree.columns[node] < 0) {
      for (let at = start; at < end; at++) leaves[rows[at]] = node;
      return;
    }
    const { marks, bins } = columns[tree.columns[node]];
    const left = tree.lefts[node];
    for (let bin = 0; bin <= marks.length; bin++)
      goesLeft[bin] = Number(childFor(tree, node, bin === 0 ? NaN : marks[bin - 1]) === left);
    const middle = partition(rows, spare, start, end, bins, goesLeft);
    descend(left, start, middle);
    descend(left + 1, middle, end);
  };
  descend(0, 0, count);
  return leaves;
}

/** Puts the rows that go left first, and returns where they end. */
function partition(
  rows: Int32Array,
  spare: Int32Array,
  start: number,
  end: number,
  bins: Uint8Array,
  goesLeft: Uint8Array,
): number {
  let middle = start;
  for (let at = start; at < end; at++) {
    const row = rows[at];
    rows[middle] = spare[at - middle] = row;
    middle += goesLeft[bins[row]];
  }
  rows.set(spare.subarray(0, end - middle), middle);
  return middle;
}
