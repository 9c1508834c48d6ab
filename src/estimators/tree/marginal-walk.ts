import { LEAF } from '../../models/structure';
import { BackgroundSets, SOME_LEAVE, SOME_STAY } from './background-sets';
import type { Plan } from './plan';
import type { Planes } from './planes';
import type { Shares } from './shares';

const OPEN = 0;
const FROM_ROW = 1;
const FROM_BACKGROUND = 2;

/**
 * Values for a tree with too many players on a path for keys. The row walks down with the background as a bit set, which
 * divides wherever a background row would go another way. Rows that stay together are handled as one.
 */
export class MarginalWalk {
  private readonly sets: BackgroundSets;
  private readonly sources: Uint8Array;
  /** What the subtree just walked owes to each player taken from the row, and from the background. */
  private gain = 0;
  private loss = 0;
  private row = 0;

  constructor(
    private readonly plan: Plan,
    private readonly shares: Shares,
    background: Planes,
    private readonly rows: Planes,
    private readonly totals: Float64Array,
  ) {
    this.sets = new BackgroundSets(background, plan.depth);
    this.sources = new Uint8Array(totals.length / rows.rowCount);
  }

  addRow(row: number): void {
    this.row = row;
    this.descend(0, 0, this.sets.wordCount, 0, 0);
  }

  /** The sets from `free` on are not in use. */
  private descend(node: number, set: number, free: number, gains: number, losses: number): void {
    const { plan, rows, sources } = this;
    const split = plan.split[node];
    if (split === LEAF) return this.reachLeaf(plan.value[node], set, gains, losses);

    const player = rows.splits.owners[split];
    const source = sources[player];
    const fails = rows.fails(split, this.row);
    const own = fails ? plan.fail[node] : plan.pass[node];
    if (source === FROM_ROW) return this.descend(own, set, free, gains, losses);

    const found = this.sets.divide(set, split, fails, free);
    const leaving = free + this.sets.wordCount;
    const next = leaving + this.sets.wordCount;
    let gain = 0;
    let loss = 0;
    if (found & SOME_STAY) {
      this.descend(own, free, next, gains, losses);
      ({ gain, loss } = this);
    }
    if (found & SOME_LEAVE) {
      const at = this.row * sources.length + player;
      if (source === OPEN) {
        sources[player] = FROM_ROW;
        this.descend(own, leaving, next, gains + 1, losses);
        this.totals[at] += this.gain;
        gain += this.gain;
        loss += this.loss;
      }
      sources[player] = FROM_BACKGROUND;
      const other = fails ? plan.pass[node] : plan.fail[node];
      this.descend(other, leaving, next, gains, source === OPEN ? losses + 1 : losses);
      if (source === OPEN) this.totals[at] -= this.loss;
      gain += this.gain;
      loss += this.loss;
      sources[player] = source;
    }
    this.gain = gain;
    this.loss = loss;
  }

  private reachLeaf(value: number, set: number, gains: number, losses: number): void {
    const weight = value * this.sets.share(set);
    this.gain = weight * this.shares.gain(gains, losses);
    this.loss = weight * this.shares.loss(gains, losses);
  }
}
