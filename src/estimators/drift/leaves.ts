import type { ColumnBins, Features } from '../../learn/trees/bins';
import { childFor, type Tree } from '../../learn/trees/tree';

/** Each leaf is a bit of one word. */
const MOST_LEAVES = 32;

/**
 * The leaf of every row, for a tree of depth 5 or less that was grown on these bins. Each bin of a column allows
 * some of the leaves, and a row's leaf is the only one that all its bins allow. So no row walks down the tree.
 */
export function leavesOf(tree: Tree, { rows: { count }, columns }: Features): Uint8Array {
  const { nodes, below } = numberLeaves(tree);
  const allowed = new Int32Array(count).fill(below[0]);
  for (const column of new Set(tree.columns))
    if (column >= 0)
      narrow(allowed, columns[column].bins, allowedByBin(tree, below, column, columns[column]));
  const leaves = new Uint8Array(count);
  for (let row = 0; row < count; row++) leaves[row] = nodes[31 - Math.clz32(allowed[row])];
  return leaves;
}

/** The node of each bit, and for each node the bits of the leaves below it. */
function numberLeaves({ columns, lefts }: Tree): { nodes: Uint8Array; below: Int32Array } {
  const nodes = new Uint8Array(MOST_LEAVES);
  const below = new Int32Array(columns.length);
  for (let node = columns.length - 1, bit = 0; node >= 0; node--) {
    if (columns[node] >= 0) below[node] = below[lefts[node]] | below[lefts[node] + 1];
    else if (bit === MOST_LEAVES) throw new RangeError(`The tree has more than ${MOST_LEAVES} leaves.`);
    else {
      nodes[bit] = node;
      below[node] = 1 << bit++;
    }
  }
  return { nodes, below };
}

function allowedByBin(tree: Tree, below: Int32Array, column: number, { marks }: ColumnBins): Int32Array {
  const allowed = new Int32Array(marks.length + 1).fill(-1);
  for (let node = 0; node < below.length; node++) {
    if (tree.columns[node] !== column) continue;
    for (let bin = 0; bin < allowed.length; bin++)
      allowed[bin] &= ~below[node] | below[childFor(tree, node, bin === 0 ? NaN : marks[bin - 1])];
  }
  return allowed;
}

function narrow(allowed: Int32Array, bins: Uint8Array, byBin: Int32Array): void {
  for (let row = 0; row < allowed.length; row++) allowed[row] &= byBin[bins[row]];
}
