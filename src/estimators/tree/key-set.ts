import { MOST_KEY_BITS, type Plan } from './plan';
import { GUESSES, type Workspace } from './workspace';

const NO_KEYS = new Int32Array(0);
const NO_VALUES = new Float64Array(0);

/** The distinct keys at one node, each with a run of values. Its arrays are reused from node to node. */
export class KeySet {
  count = 0;
  keys: Int32Array = NO_KEYS;
  values: Float64Array = NO_VALUES;
  /** The addresses of those arrays, and of one that has the place here of each key that the set was made from. */
  keysAt = 0;
  valuesAt = 0;
  placesAt = 0;

  constructor(private readonly space: Workspace) {}

  /** From the rows' keys at the top of a block. The sign bit of a key is clear, so no player's bit is set. */
  takeRows(keys: Int32Array, rowCount: number, plan: Plan, top: number): void {
    this.take(keys.byteOffset, rowCount, plan.mask[top], MOST_KEY_BITS, 0, 0);
  }

  /** From the keys at a branch, those at one of its children. `side` is 1 for the failing child. */
  takeSide({ keysAt, count }: KeySet, plan: Plan, node: number, side: number): void {
    const keyBit = plan.keyBit[node];
    const mask = plan.mask[side ? plan.fail[node] : plan.pass[node]] & ~(1 << keyBit);
    this.take(keysAt, count, mask, keyBit, side, plan.playerBit[node]);
  }

  /** Makes room for `width` values for each key, and returns their address. They hold whatever was there. */
  reserve(width: number): number {
    if (this.values.length < this.count * width) {
      this.values = this.space.numbers(roomFor(this.count * width));
      this.valuesAt = this.values.byteOffset;
    }
    return this.valuesAt;
  }

  private take(
    from: number,
    size: number,
    mask: number,
    keyBit: number,
    side: number,
    playerBit: number,
  ): void {
    const { space } = this;
    if (this.keys.length < size) {
      this.keys = space.integers(roomFor(size));
      this.keysAt = this.keys.byteOffset;
      this.placesAt = space.integers(roomFor(size)).byteOffset;
    }
    const { keysAt, placesAt } = this;
    this.count = space.loops.narrow(from, size, mask, keyBit, side, playerBit, keysAt, placesAt, GUESSES);
  }
}

/** An array that is outgrown is not freed, so each is made well larger than the last. */
export const roomFor = (length: number): number => length + (length >> 1) + 16;
