import type { Plan } from './plan';
import type { Planes } from './planes';

/** Some rows' patterns on the way down a tree, as planes, so that a step takes 32 rows at a time. */
export class Strays {
  /** For each bit of a pattern, the rows that have gone astray on its player. */
  readonly byBit: Int32Array[] = [];
  readonly nobody: Int32Array;
  /** For each depth, the plane that a step there writes, and the one that it replaced. */
  private readonly written: Int32Array[] = [];
  private readonly replaced: Int32Array[] = [];

  constructor(readonly planes: Planes) {
    this.nobody = new Int32Array(planes.wordCount);
  }

  /** Steps from a fork to one of its children. `side` is 1 for the failing child. */
  enter(plan: Plan, fork: number, side: number, depth: number): void {
    const bit = plan.playerBit[fork];
    const before = plan.mask[fork] & (1 << bit) ? this.byBit[bit] : this.nobody;
    const after = (this.written[depth] ??= new Int32Array(before.length));
    const start = this.planes.startOf(plan.split[fork]);
    const { words } = this.planes;
    const flip = 0 - side;
    for (let word = 0; word < after.length; word++) after[word] = before[word] | (words[start + word] ^ flip);
    this.replaced[depth] = before;
    this.byBit[bit] = after;
  }

  leave(plan: Plan, fork: number, depth: number): void {
    this.byBit[plan.playerBit[fork]] = this.replaced[depth];
  }

  /** Whether any of these rows has strayed on none of the players that the first of `other` has, among the first `bits`. */
  canStandIn(other: Strays, bits: number): boolean {
    const { everyone } = this.planes;
    for (let word = 0; word < everyone.length; word++) {
      let left = everyone[word];
      for (let bit = 0; bit < bits; bit++) if (other.byBit[bit][0] & 1) left &= ~this.byBit[bit][word];
      if (left !== 0) return true;
    }
    return false;
  }
}
