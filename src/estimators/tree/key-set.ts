import type { Plan } from './plan';

const GOLDEN_RATIO = 0x9e3779b1 | 0;
const FEWEST_HASH_BITS = 11;
const MOST_HASH_BITS = 16;

/**
 * By a key's hash, the place that such a key last had. It is never cleared, since each guess is checked. Two keys with
 * one hash may be listed again, which costs time and changes no value.
 */
const guesses = new Int32Array(2 ** MOST_HASH_BITS);

/** The distinct keys at one node, each with a run of values. Its arrays are reused from node to node. */
export class KeySet {
  count = 0;
  keys = new Int32Array(0);
  /** For each key that the set was made from, its place here. */
  places = new Int32Array(0);
  values = new Float64Array(0);

  /** From the first `count` of the rows' keys. */
  takeRows(keys: Int32Array, count: number): void {
    this.take(keys, count, -1, 31, 0, 0);
  }

  /** From the keys at a branch, those at one of its children. `side` is 1 for the failing child. */
  takeSide({ keys, count }: KeySet, plan: Plan, node: number, side: number): void {
    const keyBit = plan.keyBit[node];
    const mask = plan.mask[side ? plan.fail[node] : plan.pass[node]] & ~(1 << keyBit);
    this.take(keys, count, mask, keyBit, side, plan.playerBit[node]);
  }

  /** Makes room for `width` values for each key. They hold whatever was there. */
  reserve(width: number): Float64Array {
    if (this.values.length < this.count * width) this.values = new Float64Array(2 * this.count * width);
    return this.values;
  }

  /** Keeps the bits of `mask`, and sets `playerBit` where the decision at `keyBit` is not `side`. */
  private take(
    from: Int32Array,
    size: number,
    mask: number,
    keyBit: number,
    side: number,
    playerBit: number,
  ): void {
    if (this.keys.length < size) {
      this.keys = new Int32Array(2 * size);
      this.places = new Int32Array(2 * size);
    }
    const { keys, places } = this;
    const shift = Math.max(32 - MOST_HASH_BITS, Math.min(32 - FEWEST_HASH_BITS, Math.clz32(size) - 2));
    let count = 0;
    for (let at = 0; at < size; at++) {
      const key = (from[at] & mask) | ((((from[at] >> keyBit) & 1) ^ side) << playerBit);
      const hash = Math.imul(key, GOLDEN_RATIO) >>> shift;
      let place = guesses[hash];
      if (place >= count || keys[place] !== key) {
        guesses[hash] = place = count++;
        keys[place] = key;
      }
      places[at] = place;
    }
    this.count = count;
  }
}
