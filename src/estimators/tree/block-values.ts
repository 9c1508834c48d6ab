import { LEAF } from '../../models/structure';
import { BlockKeys, type Sides } from './block-keys';
import { KeySet } from './key-set';
import { Pace } from './pace';
import { MOST_KEY_BITS, type Plan } from './plan';
import type { Workspace } from './workspace';

/** A block's players have seats, in rising order. A run of values starts with one for each seat. */
export interface Seating {
  /** The seat of the player behind each bit of a key. */
  seatOfBit: Int32Array;
  seatCount: number;
  /** The length of a run. */
  width: number;
}

/** Shares out the leaves of one tree. */
export interface LeafRule {
  /** Called before the leaves of each block. Returns how many rows it had to take through the block. */
  enterBlock?(): number;
  /** Adds to the run of each of the patterns in `set`. */
  credit(leaf: number, set: KeySet, seating: Seating): void;
}

/** The values that a row gets. They start with one for each player. */
export interface Layout {
  playerCount: number;
  width: number;
  /** Where a block's values go among a row's, given the block's players. */
  placesOf(players: Int32Array): Int32Array;
}

/** Up to this many values in a row, all players have seats in every block, and whole runs are added at once. */
const MOST_WHOLE_WIDTH = 16;

/** The loops take two values at a time. */
const even = (count: number): number => count + (count & 1);

/** Sums the values of trees for some rows. Each distinct key is worked out once. */
export class BlockValues {
  private readonly rows: BlockKeys;
  /** One for the block's top, and then two for each depth. */
  private readonly sets: KeySet[];
  private readonly seating: Seating;
  private readonly players = new Int32Array(32);
  private readonly columns: Int32Array;
  private readonly totals: Float64Array;
  private readonly pace = new Pace();

  constructor(
    private readonly space: Workspace,
    private readonly sides: Sides,
    private readonly layout: Layout,
  ) {
    this.rows = new BlockKeys(space, sides.rows, sides);
    this.sets = Array.from({ length: 2 * MOST_KEY_BITS + 1 }, () => new KeySet(space));
    this.seating = {
      seatOfBit: space.integers(32),
      seatCount: layout.playerCount,
      width: even(layout.width),
    };
    this.columns = space.integers(layout.width);
    this.totals = space.numbers(sides.rows.rowCount * even(layout.width));
    space.loops.clear(this.totals.byteOffset, this.totals.length);
  }

  *add(plan: Plan, rule: LeafRule): Generator<void, void, void> {
    for (const top of this.rows.blocks(plan)) {
      const recounted = rule.enterBlock?.() ?? 0;
      this.addBlock(plan, rule, top);
      if (this.pace.isDueAfter(this.sides.rows.rowCount + recounted)) yield;
    }
  }

  /** Adds the sums to `rows`, which has a run of the layout's width for each row. */
  addTo(rows: Float64Array): void {
    const { totals } = this;
    const { width } = this.layout;
    for (let from = 0, to = 0; to < rows.length; from += even(width), to += width)
      for (let at = 0; at < width; at++) rows[to + at] += totals[from + at];
  }

  private addBlock(plan: Plan, rule: LeafRule, node: number): void {
    const { seating, layout, columns } = this;
    const { loops } = this.space;
    const { rowCount } = this.sides.rows;
    const top = this.sets[0];
    const own = layout.width > MOST_WHOLE_WIDTH ? layout.placesOf(this.seatPlayers()) : undefined;
    if (own) seating.width = even(own.length);
    else seating.seatOfBit.set(this.rows.playerOfBit);
    top.takeRows(this.rows.keys, rowCount, plan, node);
    this.workOut(plan, rule, node, top, 1);

    const [totals, values, places] = [this.totals.byteOffset, top.valuesAt, top.placesAt];
    if (!own) return loops.addToRows(totals, rowCount, values, places, seating.width);
    columns.set(own);
    loops.addToColumns(
      totals,
      rowCount,
      even(layout.width),
      values,
      places,
      seating.width,
      columns.byteOffset,
      own.length,
    );
  }

  /** Returns the block's players, in rising order. */
  private seatPlayers(): Int32Array {
    const { players, seating } = this;
    const { playerOfBit, bitCount } = this.rows;
    let count = 0;
    for (let bit = 0; bit < bitCount; bit++) {
      const player = playerOfBit[bit];
      const seat = seatAmong(players, count, player);
      if (seat < count && players[seat] === player) continue;
      for (let at = count++; at > seat; at--) players[at] = players[at - 1];
      players[seat] = player;
    }
    for (let bit = 0; bit < bitCount; bit++)
      seating.seatOfBit[bit] = seatAmong(players, count, playerOfBit[bit]);
    seating.seatCount = count;
    return players.subarray(0, count);
  }

  /** Fills in the values of the keys at a node. The sets from `free` on are not in use. */
  private workOut(plan: Plan, rule: LeafRule, node: number, set: KeySet, free: number): void {
    const { loops } = this.space;
    const { width } = this.seating;
    const values = set.reserve(width);
    if (plan.split[node] === LEAF) {
      loops.clear(values, set.count * width);
      if (plan.value[node] !== 0) rule.credit(node, set, this.seating);
      return;
    }
    const passing = this.sets[free];
    const failing = this.sets[free + 1];
    passing.takeSide(set, plan, node, 0);
    this.workOut(plan, rule, plan.pass[node], passing, free + 2);
    failing.takeSide(set, plan, node, 1);
    this.workOut(plan, rule, plan.fail[node], failing, free + 2);
    loops.addSides(
      values,
      set.count,
      width,
      passing.valuesAt,
      passing.placesAt,
      failing.valuesAt,
      failing.placesAt,
    );
  }
}

function seatAmong(players: Int32Array, count: number, player: number): number {
  let seat = 0;
  while (seat < count && players[seat] < player) seat++;
  return seat;
}
