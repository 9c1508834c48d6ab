import { bitCount } from '../../math/counting';
import { LEAF } from '../../models/structure';
import { FORK, type Plan } from './plan';
import type { Planes } from './planes';

/** Works out some rows' keys at each block of a tree. Patterns are passed down as planes, 32 rows at a time. */
export class BlockKeys {
  /** One for each row, at the block that was last yielded. */
  readonly keys: Int32Array;
  /** The player behind each bit of those keys, and how many bits they have. */
  readonly playerOfBit = new Int32Array(32);
  bitCount = 0;
  /** For each bit of a pattern, the rows that have gone astray on its player. */
  private readonly astray: Int32Array[] = [];
  /** A plane for each depth of the recursion. */
  private readonly spare: Int32Array[] = [];
  private readonly nobody: Int32Array;

  constructor(private readonly planes: Planes) {
    this.keys = new Int32Array(32 * planes.wordCount);
    this.nobody = new Int32Array(planes.wordCount);
  }

  /** Yields the top of each block. */
  *blocks(plan: Plan, node = 0, depth = 0): Generator<number, void, void> {
    if (plan.keyBit[node] !== FORK) {
      this.gather(plan, node);
      yield node;
      return;
    }
    const split = plan.split[node];
    const bit = plan.playerBit[node];
    const before = plan.mask[node] & (1 << bit) ? this.astray[bit] : this.nobody;
    this.playerOfBit[bit] = this.planes.splits.owners[split];
    for (let side = 0; side < 2; side++) {
      this.astray[bit] = this.addStrays(before, split, side, depth);
      yield* this.blocks(plan, side ? plan.fail[node] : plan.pass[node], depth + 1);
    }
    this.astray[bit] = before;
  }

  /** `side` is 1 on the way to the failing child. */
  private addStrays(before: Int32Array, split: number, side: number, depth: number): Int32Array {
    const after = (this.spare[depth] ??= new Int32Array(before.length));
    const start = this.planes.startOf(split);
    const { words } = this.planes;
    const flip = 0 - side;
    for (let word = 0; word < after.length; word++) after[word] = before[word] | (words[start + word] ^ flip);
    return after;
  }

  /** Each run of 32 keys is filled with a word of each plane, and then transposed. */
  private gather(plan: Plan, top: number): void {
    this.planes.trim();
    this.keys.fill(0);
    this.bitCount = bitCount(plan.mask[top]);
    const patternBits = plan.split[top] === LEAF ? this.bitCount : plan.keyBit[top];
    for (let bit = 0; bit < patternBits; bit++) spread(this.astray[bit], 0, this.keys, bit);
    this.gatherDecisions(plan, top);
    transpose(this.keys);
  }

  private gatherDecisions(plan: Plan, node: number): void {
    const split = plan.split[node];
    if (split === LEAF) return;
    const start = this.planes.startOf(split);
    spread(this.planes.words, start, this.keys, plan.keyBit[node]);
    this.playerOfBit[plan.keyBit[node]] = this.planes.splits.owners[split];
    this.gatherDecisions(plan, plan.pass[node]);
    this.gatherDecisions(plan, plan.fail[node]);
  }
}

function spread(words: Int32Array, start: number, keys: Int32Array, bit: number): void {
  for (let from = start, to = bit; to < keys.length; from++, to += 32) keys[to] = words[from];
}

/** Transposes each run of 32 words as a square of bits, by exchanging the off-diagonal quarters of ever smaller squares. */
function transpose(words: Int32Array): void {
  exchangeTwice(words, 8, 0x0000ffff, 0x00ff00ff);
  exchangeTwice(words, 2, 0x0f0f0f0f, 0x33333333);
  for (let at = 0; at < words.length; at += 2) {
    const change = ((words[at] >> 1) ^ words[at + 1]) & 0x55555555;
    words[at] ^= change << 1;
    words[at + 1] ^= change;
  }
}

/** The steps for quarters of side `2 * side` and `side` in one pass. The masks have their low columns. */
function exchangeTwice(words: Int32Array, side: number, wideMask: number, mask: number): void {
  const wide = 2 * side;
  const skipped = side | wide;
  for (let at = 0; at < words.length; at = ((at | skipped) + 1) & ~skipped) {
    let a = words[at];
    let b = words[at | side];
    let c = words[at | wide];
    let d = words[at | skipped];
    const ac = ((a >> wide) ^ c) & wideMask;
    const bd = ((b >> wide) ^ d) & wideMask;
    a ^= ac << wide;
    b ^= bd << wide;
    c ^= ac;
    d ^= bd;
    const ab = ((a >> side) ^ b) & mask;
    const cd = ((c >> side) ^ d) & mask;
    words[at] = a ^ (ab << side);
    words[at | side] = b ^ ab;
    words[at | wide] = c ^ (cd << side);
    words[at | skipped] = d ^ cd;
  }
}
