import { passingShare } from '../../games/path-dependent';
import { gaussLegendre } from '../../math/quadrature';
import { LEAF } from '../../models/structure';
import type { Plan } from './plan';
import type { Planes } from './planes';

/** Path-dependent values of a tree whose paths have too many players for keys. One walk serves all players. */
export class PathWalk {
  private readonly points: Float64Array;
  private readonly weights: Float64Array;
  /** For each node, the share of the training data that takes the edge into it. */
  private readonly shares: Float64Array;
  /**
   * For each edge, a run for a row that leaves its player's path here, and one for a row that stays on it. `ratios`
   * has the player's new factor over its old one, and `credits` the change in that factor's relative derivative.
   */
  private readonly ratios: Float64Array;
  private readonly credits: Float64Array;
  /** For each depth of the walk, the product of the factors so far, and the sum of leaf x product below. */
  private readonly products: Float64Array;
  private readonly sums: Float64Array;
  /** Whether the row has failed to follow the path at one of the player's splits. */
  private readonly hasLeft: Uint8Array;
  private row = 0;

  constructor(
    private readonly tree: Plan,
    playerCount: number,
    private readonly rows: Planes,
    private readonly totals: Float64Array,
  ) {
    const { depth } = tree;
    const size = Math.ceil(tree.mostPlayers / 2);
    ({ points: this.points, weights: this.weights } = gaussLegendre(size));
    this.shares = new Float64Array(tree.split.length);
    this.ratios = new Float64Array(2 * size * tree.split.length);
    this.credits = new Float64Array(2 * size * tree.split.length);
    this.products = new Float64Array((depth + 1) * size).fill(1);
    this.sums = new Float64Array((depth + 1) * size);
    this.hasLeft = new Uint8Array(playerCount);
    this.tabulate(0, new Float64Array(playerCount).fill(1));
  }

  addRow(row: number): void {
    this.row = row;
    this.descend(0, 0);
  }

  private tabulate(node: number, playerShares: Float64Array): void {
    const { tree, points, weights, ratios, credits } = this;
    if (tree.split[node] === LEAF) return;
    const player = this.rows.splits.owners[tree.split[node]];
    const before = playerShares[player];
    const passing = passingShare(tree, node);
    for (const child of [tree.pass[node], tree.fail[node]]) {
      this.shares[child] = child === tree.pass[node] ? passing : 1 - passing;
      const share = (playerShares[player] = before * this.shares[child]);
      points.forEach((t, point) => {
        const [old, staying] = [before + t * (1 - before), share + t * (1 - share)];
        const leaves = 2 * child * points.length + point;
        const stays = leaves + points.length;
        ratios[leaves] = (share * (1 - t)) / old;
        ratios[stays] = staying / old;
        credits[leaves] = weights[point] * (-1 / (1 - t) - (1 - before) / old);
        credits[stays] = weights[point] * ((1 - share) / staying - (1 - before) / old);
      });
      this.tabulate(child, playerShares);
    }
    playerShares[player] = before;
  }

  /** `at` is where the node's runs of products and sums start. */
  private descend(node: number, at: number): void {
    const { tree, ratios, credits, products, sums, hasLeft } = this;
    const size = this.points.length;
    const next = at + size;
    const player = this.rows.splits.owners[tree.split[node]];
    const hadLeft = hasLeft[player];
    const fails = this.rows.fails(tree.split[node], this.row);
    let credit = 0;
    for (let point = 0; point < size; point++) sums[at + point] = 0;

    for (let side = 0; side < 2; side++) {
      const child = side ? tree.fail[node] : tree.pass[node];
      const stays = 1 ^ side ^ fails;
      const run = (2 * child + stays) * size;
      const share = this.shares[child];
      const isLeaf = tree.split[child] === LEAF;
      for (let point = 0; point < size; point++)
        products[next + point] = products[at + point] * (hadLeft ? share : ratios[run + point]);
      hasLeft[player] = hadLeft | (1 ^ stays);
      if (!isLeaf) this.descend(child, next);
      for (let point = 0; point < size; point++) {
        const below = isLeaf ? tree.value[child] * products[next + point] : sums[next + point];
        sums[at + point] += below;
        credit += below * credits[run + point];
      }
    }
    hasLeft[player] = hadLeft;
    // Once the row has left, later splits scale the player's factor but not its relative derivative.
    if (!hadLeft) this.totals[this.row * hasLeft.length + player] += credit;
  }
}
