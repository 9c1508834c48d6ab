import { bitCount } from '../../math/counting';
import { LEAF, type Tree } from '../../models/structure';
import type { Decisions } from './decisions';
import type { Shares } from './shares';

const OPEN = 0;
const FROM_ROW = 1;
const FROM_BACKGROUND = 2;

/**
 * Values for a tree too large for tables. The row walks down with the background as a bit set, which
 * divides wherever a background row would go another way. Rows that stay together are handled as one.
 */
export class Walk {
  private readonly sets: BackgroundSets;
  private readonly sources: Uint8Array;
  /** What the subtree just walked owes to each player taken from the row, and from the background. */
  private gain = 0;
  private loss = 0;
  private row = 0;

  constructor(
    private readonly tree: Tree,
    private readonly splitOwners: Int32Array,
    private readonly shares: Shares,
    private readonly background: Decisions,
    private readonly rows: Decisions,
    private readonly totals: Float64Array,
  ) {
    this.sets = new BackgroundSets(tree, background);
    this.sources = new Uint8Array(totals.length / rows.rowCount);
  }

  addRow(row: number): void {
    this.row = row;
    this.descend(0, 0, 0, 0);
  }

  private descend(node: number, set: number, gains: number, losses: number): void {
    const { tree, sources } = this;
    const split = tree.split[node];
    if (split === LEAF) return this.reachLeaf(tree.value[node], set, gains, losses);

    const player = this.splitOwners[split];
    const source = sources[player];
    const fails = this.rows.fails(split, this.row);
    const own = fails ? tree.fail[node] : tree.pass[node];
    const other = fails ? tree.pass[node] : tree.fail[node];
    if (source === FROM_ROW) return this.descend(own, set, gains, losses);

    const next = set + this.sets.words;
    let gain = 0;
    let loss = 0;
    if (this.sets.narrow(set, node, fails)) {
      this.descend(own, next, gains, losses);
      ({ gain, loss } = this);
    }
    if (this.sets.narrow(set, node, !fails)) {
      const at = this.row * sources.length + player;
      if (source === OPEN) {
        sources[player] = FROM_ROW;
        this.descend(own, next, gains + 1, losses);
        this.totals[at] += this.gain;
        gain += this.gain;
        loss += this.loss;
      }
      sources[player] = FROM_BACKGROUND;
      this.descend(other, next, gains, source === OPEN ? losses + 1 : losses);
      if (source === OPEN) this.totals[at] -= this.loss;
      gain += this.gain;
      loss += this.loss;
      sources[player] = source;
    }
    this.gain = gain;
    this.loss = loss;
  }

  private reachLeaf(value: number, set: number, gains: number, losses: number): void {
    const weight = (value * this.sets.count(set)) / this.background.rowCount;
    this.gain = weight * this.shares.gain(gains, losses);
    this.loss = weight * this.shares.loss(gains, losses);
  }
}

/** The background rows that are still with a walk. A set is named by where it starts; the one at 0 has all. */
export class BackgroundSets {
  readonly words: number;
  /** For each node, the background rows that fail its split. */
  private readonly failing: Int32Array;
  private readonly isKnown: Uint8Array;
  /** One bit set for each depth of the recursion. */
  private readonly sets: Int32Array;

  constructor(
    private readonly tree: Tree,
    private readonly background: Decisions,
  ) {
    this.words = Math.ceil(background.rowCount / 32);
    this.failing = new Int32Array(tree.split.length * this.words);
    this.isKnown = new Uint8Array(tree.split.length);
    this.sets = new Int32Array((depthOf(tree) + 1) * this.words);
    for (let row = 0; row < background.rowCount; row++) this.sets[row >> 5] |= 1 << (row & 31);
  }

  count(set: number): number {
    let count = 0;
    for (let word = 0; word < this.words; word++) count += bitCount(this.sets[set + word]);
    return count;
  }

  /** Writes, after `set`, those of its rows that fail the node's split, or pass it. True if there are any. */
  narrow(set: number, node: number, fails: boolean): boolean {
    const { words, sets, failing } = this;
    if (!this.isKnown[node]) this.sortBackground(node);
    const flip = fails ? 0 : -1;
    let any = 0;
    for (let word = 0; word < words; word++) {
      any |= sets[set + words + word] = sets[set + word] & (failing[node * words + word] ^ flip);
    }
    return any !== 0;
  }

  private sortBackground(node: number): void {
    const failed = this.background.compute(this.tree.split[node]);
    for (let row = 0; row < failed.length; row++)
      this.failing[node * this.words + (row >> 5)] |= failed[row] << (row & 31);
    this.isKnown[node] = 1;
  }
}

export function depthOf(tree: Tree): number {
  const depths = new Int32Array(tree.split.length);
  tree.split.forEach((split, node) => {
    if (split !== LEAF) depths[tree.pass[node]] = depths[tree.fail[node]] = depths[node] + 1;
  });
  return depths.reduce((a, b) => Math.max(a, b));
}
