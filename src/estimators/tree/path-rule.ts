import { passingShare } from '../../games/path-dependent';
import { lowestBit } from '../../math/counting';
import { gaussLegendre } from '../../math/quadrature';
import { LEAF } from '../../models/structure';
import type { LeafRule, Seating } from './block-values';
import type { KeySet } from './key-set';
import type { Plan } from './plan';

const RULES: ReturnType<typeof gaussLegendre>[] = [];

/** For each player on the path to a leaf: its bit, and the share of the training data that passes its tests. */
const bits = new Int32Array(32);
const reachOfBit = new Float64Array(32);
/**
 * For each point of the integral and each player, two cells: for a row that follows the player's path, and for one that
 * strays. `factors` has the player's factor, and `slopes` its derivative over the factor.
 */
const factors = new Float64Array(32 * 32);
const slopes = new Float64Array(32 * 32);

/** Path-dependent values of a leaf, by the integral that `pathShapley` describes. */
export class PathRule implements LeafRule {
  private readonly parents: Int32Array;

  constructor(private readonly plan: Plan) {
    const { split, pass, fail } = plan;
    this.parents = new Int32Array(split.length);
    for (let node = 0; node < split.length; node++) {
      if (split[node] !== LEAF) this.parents[pass[node]] = this.parents[fail[node]] = node;
    }
  }

  credit(leaf: number, { keys, count, values }: KeySet, { seatOfBit, width }: Seating): void {
    const playerCount = this.findReaches(leaf);
    const pointCount = (playerCount + 1) >> 1;
    const { points, weights } = (RULES[pointCount] ??= gaussLegendre(pointCount));
    tabulate(points, playerCount);
    const value = this.plan.value[leaf];
    for (let key = 0; key < count; key++) {
      const pattern = keys[key];
      const run = key * width;
      for (let point = 0; point < pointCount; point++) {
        const first = 2 * point * playerCount;
        let product = value * weights[point];
        for (let at = 0; at < playerCount; at++)
          product *= factors[first + 2 * at + ((pattern >> bits[at]) & 1)];
        for (let at = 0; at < playerCount; at++)
          values[run + seatOfBit[bits[at]]] += product * slopes[first + 2 * at + ((pattern >> bits[at]) & 1)];
      }
    }
  }

  /** Returns how many players the path has. */
  private findReaches(leaf: number): number {
    const { plan, parents } = this;
    let count = 0;
    for (let left = plan.mask[leaf]; left !== 0; left &= left - 1) {
      bits[count] = lowestBit(left);
      reachOfBit[bits[count++]] = 1;
    }
    for (let node = leaf; node !== 0; node = parents[node]) {
      const parent = parents[node];
      const share = passingShare(plan, parent);
      reachOfBit[plan.playerBit[parent]] *= node === plan.pass[parent] ? share : 1 - share;
    }
    return count;
  }
}

function tabulate(points: Float64Array, playerCount: number): void {
  for (let point = 0, cell = 0; point < points.length; point++) {
    const t = points[point];
    for (let at = 0; at < playerCount; at++, cell += 2) {
      const reach = reachOfBit[bits[at]];
      factors[cell] = reach + t * (1 - reach);
      slopes[cell] = (1 - reach) / factors[cell];
      factors[cell + 1] = reach * (1 - t);
      slopes[cell + 1] = -1 / (1 - t);
    }
  }
}
