import { LEAF } from '../../models/structure';
import { BlockKeys } from './block-keys';
import { KeySet } from './key-set';
import { Pace } from './pace';
import { MOST_KEY_BITS, type Plan } from './plan';
import type { Planes } from './planes';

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
  /** Adds to the run of each of the patterns in `set`. */
  credit(leaf: number, set: KeySet, seating: Seating): void;
}

/** Where a block's values go among a row's, given the block's players. */
export type Placing = (players: Int32Array) => Int32Array;

/** Adds trees' values to `totals`, which has a run of `rowWidth` for each row. Each distinct key is worked out once. */
export class BlockValues {
  private readonly rows: BlockKeys;
  /** One for the block's top, and then two for each depth. */
  private readonly sets = Array.from({ length: 2 * MOST_KEY_BITS + 1 }, () => new KeySet());
  private readonly seating: Seating = { seatOfBit: new Int32Array(32), seatCount: 0, width: 0 };
  private readonly players = new Int32Array(32);
  private readonly pace = new Pace();

  constructor(
    private readonly planes: Planes,
    private readonly totals: Float64Array,
    private readonly rowWidth: number,
    private readonly placesOf: Placing,
  ) {
    this.rows = new BlockKeys(planes);
  }

  *add(plan: Plan, rule: LeafRule): Generator<void, void, void> {
    const { rowCount } = this.planes;
    const [top] = this.sets;
    for (const node of this.rows.blocks(plan)) {
      const places = this.placesOf(this.seatPlayers());
      this.seating.width = places.length;
      top.takeRows(this.rows.keys, rowCount);
      this.workOut(plan, rule, node, top, 1);
      addToRows(this.totals, this.rowWidth, rowCount, places, top);
      if (this.pace.isDueAfter(rowCount)) yield;
    }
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
    const { width } = this.seating;
    const values = set.reserve(width);
    if (plan.split[node] === LEAF) {
      values.fill(0, 0, set.count * width);
      if (plan.value[node] !== 0) rule.credit(node, set, this.seating);
      return;
    }
    const passing = this.sets[free];
    const failing = this.sets[free + 1];
    passing.takeSide(set, plan, node, 0);
    this.workOut(plan, rule, plan.pass[node], passing, free + 2);
    failing.takeSide(set, plan, node, 1);
    this.workOut(plan, rule, plan.fail[node], failing, free + 2);
    addSides(set, passing, failing, width);
  }
}

function seatAmong(players: Int32Array, count: number, player: number): number {
  let seat = 0;
  while (seat < count && players[seat] < player) seat++;
  return seat;
}

// In the loops below, `| 0` spares the checks for overflow.
function addSides({ values, count }: KeySet, passing: KeySet, failing: KeySet, width: number): void {
  const { values: passValues, places: passPlaces } = passing;
  const { values: failValues, places: failPlaces } = failing;
  for (let key = 0, to = 0; key < count; key++) {
    const pass = Math.imul(passPlaces[key], width);
    const fail = Math.imul(failPlaces[key], width);
    for (let at = 0; at < width; at++, to = (to + 1) | 0)
      values[to] = passValues[(pass + at) | 0] + failValues[(fail + at) | 0];
  }
}

function addToRows(
  totals: Float64Array,
  rowWidth: number,
  rowCount: number,
  columns: Int32Array,
  top: KeySet,
): void {
  const { values, places } = top;
  const width = columns.length;
  let at = 0;
  for (; at + 4 <= width; at += 4) {
    const [a, b, c, d] = [columns[at], columns[at + 1], columns[at + 2], columns[at + 3]];
    for (let row = 0, to = 0; row < rowCount; row++, to = (to + rowWidth) | 0) {
      const from = (Math.imul(places[row], width) + at) | 0;
      totals[(to + a) | 0] += values[from];
      totals[(to + b) | 0] += values[(from + 1) | 0];
      totals[(to + c) | 0] += values[(from + 2) | 0];
      totals[(to + d) | 0] += values[(from + 3) | 0];
    }
  }
  for (; at < width; at++) {
    for (let row = 0, to = columns[at]; row < rowCount; row++, to = (to + rowWidth) | 0)
      totals[to] += values[(Math.imul(places[row], width) + at) | 0];
  }
}
