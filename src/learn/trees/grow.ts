import type { Random } from '../../math/random';
import { range } from '../../math/vectors';
import type { ColumnBins, Features } from './bins';
import { sumRows, tally, tallyAll, type Targets } from './histograms';
import { bestSplit, type Split, type SplitRules, Sum } from './split';
import type { Tree } from './tree';

export interface GrowthRules extends SplitRules {
  depth: number;
  /** How many columns each split chooses among. If none of them can split the node, the rest are tried. */
  columnsPerSplit: number;
}

/** A tree that remembers its training rows. Those of a node are `rows[starts[node]]` up to `ends[node]`. */
export interface GrownTree extends Tree {
  rows: Int32Array;
  starts: Int32Array;
  ends: Int32Array;
}

/** The training rows that reached a node, as a view. */
export function rowsIn(tree: GrownTree, node: number): Int32Array {
  return tree.rows.subarray(tree.starts[node], tree.ends[node]);
}

interface Node {
  start: number;
  end: number;
  depth: number;
  totals: Float64Array;
  /** One for each column, where they are known before the node is split. */
  histograms?: Float64Array[];
  fork?: { column: number; left: number; threshold: number; missingRight: boolean; categories?: Set<number> };
}

/** Grows one tree after another on the same features, reusing its buffers. */
export class Grower {
  private readonly spare: Float64Array[][] = [];
  private readonly run: number;

  constructor(
    private readonly features: Features,
    private readonly targets: Targets,
    private readonly rules: GrowthRules,
  ) {
    this.run = Sum.Targets + targets.outputs;
  }

  /** Fits the targets as they now stand. `rows` is reordered, and kept by the tree. */
  grow(rows: Int32Array, random: Random): GrownTree {
    const nodes = [this.nodeOf(rows, 0, rows.length, 0)];
    const open = [nodes[0]];
    for (let node = open.pop(); node; node = open.pop()) {
      const children = this.canSplit(node) ? this.split(node, rows, nodes.length, random) : [];
      if (node.histograms) this.spare.push(node.histograms);
      nodes.push(...children);
      open.push(...children);
    }
    return this.treeOf(nodes, rows);
  }

  private canSplit({ depth, start, end }: Node): boolean {
    return depth < this.rules.depth && end - start >= 2 * this.rules.leastLeafRows;
  }

  private split(node: Node, rows: Int32Array, left: number, random: Random): Node[] {
    const { columns } = this.features;
    const own = rows.subarray(node.start, node.end);
    const triesAll = this.rules.columnsPerSplit >= columns.length;
    const known = node.histograms !== undefined;
    const histograms = (node.histograms ??= this.takeHistograms());
    if (triesAll && !known) tallyAll(this.targets, own, columns, histograms);
    let best: Split | undefined;
    let column = -1;
    let tried = 0;
    for (const candidate of triesAll ? range(columns.length) : random.shuffle(range(columns.length))) {
      if (tried++ >= this.rules.columnsPerSplit && best) break;
      if (!triesAll) tally(this.targets, own, columns[candidate].bins, histograms[candidate]);
      const found = bestSplit(
        columns[candidate],
        histograms[candidate],
        node.totals,
        this.rules,
        best?.gain ?? 0,
      );
      if (found) [best, column] = [found, candidate];
    }
    if (!best) return [];

    node.fork = { column, left, missingRight: best.missingRight, ...testOf(columns[column], best) };
    const middle = node.start + partition(own, columns[column], best);
    const children = [
      this.nodeOf(rows, node.start, middle, node.depth + 1),
      this.nodeOf(rows, middle, node.end, node.depth + 1),
    ];
    if (triesAll) this.handDown(node, children, rows);
    return children;
  }

  /** The larger child's histograms are its parent's less the smaller child's, which saves most tallying. */
  private handDown(node: Node, children: Node[], rows: Int32Array): void {
    const [small, large] = children.toSorted((a, b) => a.totals[Sum.Count] - b.totals[Sum.Count]);
    if (!this.canSplit(large)) return;
    const [parts, wholes] = [this.takeHistograms(), node.histograms ?? []];
    tallyAll(this.targets, rows.subarray(small.start, small.end), this.features.columns, parts);
    wholes.forEach((whole, column) => {
      const part = parts[column];
      for (let at = 0; at < whole.length; at++) whole[at] -= part[at];
    });
    [small.histograms, large.histograms, node.histograms] = [parts, wholes, undefined];
  }

  private takeHistograms(): Float64Array[] {
    const { columns } = this.features;
    return this.spare.pop() ?? columns.map(({ marks }) => new Float64Array((marks.length + 1) * this.run));
  }

  private nodeOf(rows: Int32Array, start: number, end: number, depth: number): Node {
    return { start, end, depth, totals: sumRows(this.targets, rows.subarray(start, end)) };
  }

  private treeOf(nodes: Node[], rows: Int32Array): GrownTree {
    const { outputs } = this.targets;
    const values = new Float64Array(nodes.length * outputs);
    nodes.forEach(({ totals }, node) => {
      for (let output = 0; output < outputs; output++) {
        values[node * outputs + output] =
          totals[Sum.Targets + output] / (totals[Sum.Weight] + this.rules.ridge || 1);
      }
    });
    return {
      columns: new Int32Array(nodes.map(({ fork }) => fork?.column ?? -1)),
      thresholds: new Float64Array(nodes.map(({ fork }) => fork?.threshold ?? NaN)),
      lefts: new Int32Array(nodes.map(({ fork }) => fork?.left ?? -1)),
      missingRight: new Uint8Array(nodes.map(({ fork }) => Number(fork?.missingRight ?? 0))),
      categories: nodes.map(({ fork }) => fork?.categories),
      outputs,
      values,
      rows,
      starts: new Int32Array(nodes.map(({ start }) => start)),
      ends: new Int32Array(nodes.map(({ end }) => end)),
    };
  }
}

/** A split over bins, put in the column's own values. */
function testOf(
  { categorical, marks }: ColumnBins,
  split: Split,
): { threshold: number; categories?: Set<number> } {
  const { order, leftBins, missingRight } = split;
  if (categorical) {
    const away = missingRight ? order.slice(0, leftBins) : order.slice(leftBins);
    return { threshold: NaN, categories: new Set(away.map((bin) => marks[bin - 1])) };
  }
  if (leftBins === order.length) return { threshold: Infinity };
  // Empty bins between the two sides are shared out evenly.
  return { threshold: marks[((order[leftBins - 1] + order[leftBins] - 1) >> 1) - 1] };
}

// Shared between calls, since allocating would take longer than the work on a small node.
const goesLeft = new Uint8Array(256);
let rightRows = new Int32Array();

/** Moves the rows that go left to the front, and counts them. Each side keeps its order, so reads stay local. */
function partition(rows: Int32Array, { bins }: ColumnBins, { order, leftBins, missingRight }: Split): number {
  goesLeft[0] = Number(!missingRight);
  for (let index = 0; index < order.length; index++) goesLeft[order[index]] = Number(index < leftBins);
  if (rightRows.length < rows.length) rightRows = new Int32Array(rows.length);
  const right = rightRows;
  let leftCount = 0;
  for (let index = 0; index < rows.length; index++) {
    // Writing to both sides, where a branch would be mispredicted half the time.
    const row = rows[index];
    right[index - leftCount] = row;
    rows[leftCount] = row;
    leftCount += goesLeft[bins[row]];
  }
  for (let index = leftCount; index < rows.length; index++) rows[index] = right[index - leftCount];
  return leftCount;
}
