import { bitCount } from '../../math/counting';
import { LEAF } from '../../models/structure';
import { FORK, MOST_KEY_BITS, type Plan } from './plan';
import type { Planes } from './planes';
import { Strays } from './strays';
import type { Workspace } from './workspace';

/** With a larger background, finding the subtrees to skip costs more than it saves. */
const MOST_ROWS_TO_SKIP_BY = 2048;

export interface Sides {
  rows: Planes;
  /** In the marginal game. */
  background?: Planes;
}

/** Works out some rows' keys at each block of a tree. */
export class BlockKeys {
  /** One for each row, at the block that was last yielded. */
  readonly keys: Int32Array;
  /** The player behind each bit of those keys, and how many bits they have. */
  readonly playerOfBit = new Int32Array(32);
  bitCount = 0;
  private readonly strays: Strays;
  /** Those of the other side, if subtrees are skipped. */
  private readonly others?: Strays;
  private readonly isReached?: (bits: number) => boolean;

  /** `planes` is one of the `sides`. A single row skips the subtrees that no mix reaches: most of a deep tree. */
  constructor(
    private readonly space: Workspace,
    private readonly planes: Planes,
    sides?: Sides,
  ) {
    this.keys = space.integers(32 * planes.wordCount);
    this.strays = new Strays(planes);
    if (sides?.rows.rowCount !== 1 || !sides.background || sides.background.rowCount > MOST_ROWS_TO_SKIP_BY)
      return;
    const [row, background] = [new Strays(sides.rows), new Strays(sides.background)];
    [this.strays, this.others] = planes === sides.rows ? [row, background] : [background, row];
    this.isReached = (bits) => background.canStandIn(row, bits);
  }

  /** Yields the top of each block. A recursive generator would pass each through all the forks above it. */
  *blocks(plan: Plan): Generator<number, void, void> {
    const forks: number[] = [];
    for (let node = 0, isReached = true; ;) {
      let side = 0;
      if (!isReached || plan.keyBit[node] !== FORK) {
        if (isReached) yield this.gather(plan, node);
        // Back up to the last fork whose failing side is still to come.
        for (let child = node; side === 0; child = node) {
          if (forks.length === 0) return;
          node = forks.pop()!;
          this.strays.leave(plan, node, forks.length);
          this.others?.leave(plan, node, forks.length);
          side = +(child === plan.pass[node]);
        }
      }
      isReached = this.enter(plan, node, side, forks.push(node) - 1);
      node = side ? plan.fail[node] : plan.pass[node];
    }
  }

  /** Steps to a child of a fork. False if it is to be skipped. */
  private enter(plan: Plan, fork: number, side: number, depth: number): boolean {
    const bit = plan.playerBit[fork];
    this.playerOfBit[bit] = this.planes.splits.owners[plan.split[fork]];
    this.strays.enter(plan, fork, side, depth);
    this.others?.enter(plan, fork, side, depth);
    return this.isReached?.(bitCount(plan.mask[fork] | (1 << bit))) ?? true;
  }

  /** The keys start as a plane for each of their bits. What is in the other planes is masked later. Returns `top`. */
  private gather(plan: Plan, top: number): number {
    const { planes, keys } = this;
    planes.trim();
    this.bitCount = bitCount(plan.mask[top]);
    for (let bit = 0; bit < plan.keyBit[top]; bit++) this.copyPlane(this.strays.byBit[bit], 0, bit);
    this.gatherDecisions(plan, top);
    this.copyPlane(this.strays.nobody, 0, MOST_KEY_BITS);
    this.space.loops.transpose(keys.byteOffset, planes.wordCount);
    return top;
  }

  private gatherDecisions(plan: Plan, node: number): void {
    const split = plan.split[node];
    if (split === LEAF) return;
    const { planes } = this;
    // For a single row, deciding again is quicker than keeping a plane.
    if (planes.rowCount === 1) this.keys[plan.keyBit[node] * planes.wordCount] = planes.fails(split, 0);
    else {
      const start = planes.startOf(split);
      this.copyPlane(planes.words, start, plan.keyBit[node]);
    }
    this.playerOfBit[plan.keyBit[node]] = planes.splits.owners[split];
    this.gatherDecisions(plan, plan.pass[node]);
    this.gatherDecisions(plan, plan.fail[node]);
  }

  private copyPlane(words: Int32Array, start: number, bit: number): void {
    const { keys } = this;
    const { wordCount } = this.planes;
    const to = bit * wordCount;
    // A view costs as much as a few dozen words.
    if (wordCount > 32) keys.set(words.subarray(start, start + wordCount), to);
    else for (let word = 0; word < wordCount; word++) keys[to + word] = words[start + word];
  }
}
