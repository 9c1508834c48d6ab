import type { BaggedTree } from '../../learn/trees/forest';
import { rowsIn } from '../../learn/trees/grow';
import type { Routes } from './routes';
import type { Votes } from './votes';

const ROWS_WORTH_A_PAUSE = 1000;

/**
 * Projected-CART, from "MDA for random forests" by Bénard, Da Veiga and Scornet. A split on the removed player
 * sends a row to both children, so the row stands at a set of nodes. It is predicted by the mean of the tree's
 * own rows that stand at the very same set, at the deepest level where there are any.
 */
export class Projector {
  /** The tree's own rows and the rows to predict. Those that stand at one set of nodes are neighbours. */
  private readonly bag: Int32Array;
  private readonly asked: Int32Array;
  private readonly weights: Float64Array;
  /** The nodes that split of the sets passed so far, level after level. */
  private readonly nodes: number[] = [];
  private routes!: Routes;
  private player = -1;

  constructor(
    /** The player that each column belongs to. */
    private readonly owners: Int32Array,
    private readonly votes: Votes,
  ) {
    const { count } = votes.targets;
    [this.bag, this.asked] = [new Int32Array(count), new Int32Array(count)];
    this.weights = new Float64Array(count);
  }

  /** Changes the votes, which must be the tree's ordinary ones. Work starts where a path first meets a player. */
  *project(tree: BaggedTree, routes: Routes): Generator<undefined> {
    this.routes = routes;
    tree.rows.forEach((row, index) => (this.weights[row] = tree.weights[index]));
    const rows = Int32Array.from(this.votes.rows);
    yield* this.descend(tree, rows, new Uint8Array(this.votes.playerCount), 0, 0, rows.length);
  }

  /** Pauses after large refinements, so that a job can be cancelled within a tree. */
  private *descend(
    tree: BaggedTree,
    rows: Int32Array,
    isMet: Uint8Array,
    node: number,
    start: number,
    end: number,
  ): Generator<undefined> {
    if (start === end || tree.columns[node] < 0) return;
    const player = this.owners[tree.columns[node]];
    const wasMet = isMet[player];
    if (!wasMet) {
      const own = rowsIn(tree, node);
      this.bag.set(own);
      for (let index = start; index < end; index++) this.asked[index - start] = rows[index];
      this.player = player;
      this.nodes[0] = node;
      this.refine(0, 1, 1, 0, own.length, 0, end - start, 0, own.length);
      if (own.length > ROWS_WORTH_A_PAUSE) yield;
    }
    const middle = this.routes.partition(node, rows, start, end);
    isMet[player] = 1;
    yield* this.descend(tree, rows, isMet, tree.lefts[node], start, middle);
    yield* this.descend(tree, rows, isMet, tree.lefts[node] + 1, middle, end);
    isMet[player] = wasMet;
  }

  /**
   * Takes one group of rows through `nodes` from `at` on. The current level ends at `levelEnd`, and the next,
   * as far as it is known, at `top`. The last range is the group's part of the bag at the previous level.
   */
  private refine(
    at: number,
    levelEnd: number,
    top: number,
    bagStart: number,
    bagEnd: number,
    start: number,
    end: number,
    earlierStart: number,
    earlierEnd: number,
  ): void {
    const { routes, nodes } = this;
    const { columns, lefts } = routes.tree;
    while (bagStart < bagEnd) {
      if (at === levelEnd) {
        earlierStart = bagStart;
        earlierEnd = bagEnd;
        levelEnd = top;
        // A last row of the bag gives the answer whether or not it stays with the group.
        if (at === top || bagEnd - bagStart === 1) break;
      }
      const node = nodes[at++];
      const left = lefts[node];
      if (this.owners[columns[node]] === this.player) {
        top = this.push(left + 1, this.push(left, top));
        continue;
      }
      const middle = routes.partition(node, this.asked, start, end);
      const bagMiddle = routes.partition(node, this.bag, bagStart, bagEnd);
      if (middle === end) {
        bagEnd = bagMiddle;
        top = this.push(left, top);
        continue;
      }
      if (middle > start) {
        const leftTop = this.push(left, top);
        this.refine(at, levelEnd, leftTop, bagStart, bagMiddle, start, middle, earlierStart, earlierEnd);
      }
      bagStart = bagMiddle;
      start = middle;
      top = this.push(left + 1, top);
    }
    this.settle(start, end, earlierStart, earlierEnd);
  }

  /** Leaves part no rows, so they need no place. */
  private push(node: number, top: number): number {
    if (this.routes.tree.columns[node] < 0) return top;
    this.nodes[top] = node;
    return top + 1;
  }

  private settle(start: number, end: number, bagStart: number, bagEnd: number): void {
    const { bag, asked, weights, votes } = this;
    const { width, cells } = votes.targets;
    for (let output = 0; output < width; output++) {
      let total = 0;
      let weight = 0;
      for (let index = bagStart; index < bagEnd; index++) {
        total += weights[bag[index]] * cells[bag[index] * width + output];
        weight += weights[bag[index]];
      }
      for (let index = start; index < end; index++)
        votes.predictions[votes.placeOf(asked[index], this.player) + output] = total / weight;
    }
  }
}
