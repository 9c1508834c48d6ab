import type { ColumnBins } from '../../learn/trees/bins';
import { childFor, type Tree } from '../../learn/trees/tree';
import { countBelow } from '../../math/ranks';

/** A tree's splits as tables over bins, since importances send each training row down it many times. */
export class Routes {
  /** From a node's offset on, 1 for each bin that goes right. */
  private readonly sides: Uint8Array;
  private readonly offsets: Int32Array;
  /** For each node that splits, its column's bins. */
  private readonly bins: Uint8Array[] = [];

  constructor(
    readonly tree: Tree,
    columns: ColumnBins[],
  ) {
    let size = 0;
    this.offsets = tree.columns.map((column) => {
      const offset = size;
      if (column >= 0) size += columns[column].marks.length + 1;
      return offset;
    });
    this.sides = new Uint8Array(size);
    tree.columns.forEach((column, node) => {
      this.bins.push(columns[Math.max(column, 0)].bins);
      if (column < 0) return;
      const { marks, categorical } = columns[column];
      const first = this.offsets[node] + 1;
      this.sides[first - 1] = tree.missingRight[node];
      if (!categorical)
        this.sides.fill(1, first + countBelow(marks, tree.thresholds[node], true), first + marks.length);
      else
        marks.forEach((mark, at) => (this.sides[first + at] = childFor(tree, node, mark) - tree.lefts[node]));
    });
  }

  childOf(node: number, row: number): number {
    return this.tree.lefts[node] + this.sides[this.offsets[node] + this.bins[node][row]];
  }

  leafOf(row: number): number {
    let node = 0;
    while (this.tree.columns[node] >= 0) node = this.childOf(node, row);
    return node;
  }

  /** Moves those of `rows` from `start` up to `end` that go left to the front. Returns where the rest begin. */
  partition(node: number, rows: Int32Array, start: number, end: number): number {
    const { sides } = this;
    const bins = this.bins[node];
    const offset = this.offsets[node];
    let middle = start;
    for (let index = start; index < end; index++) {
      // Swapping every time, where a branch would be mispredicted half the time.
      const row = rows[index];
      rows[index] = rows[middle];
      rows[middle] = row;
      middle += 1 - sides[offset + bins[row]];
    }
    return middle;
  }
}
