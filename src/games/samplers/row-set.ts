import { bitCount } from '../../math/counting';

/** Some of `size` places, as one bit for each. Empty words are dropped, so a small set is quick to narrow. */
export class RowSet {
  private readonly everyone: Int32Array;
  private readonly everyPlace: Int32Array;
  /** Two sets of words and their places: the current one from `start`, and one to try a mask in. */
  private readonly words: Int32Array;
  private readonly places: Int32Array;
  private start = 0;
  private end = 0;

  constructor(private readonly size: number) {
    this.everyone = this.maskOf(() => 1);
    this.everyPlace = this.everyone.map((_, place) => place);
    this.words = new Int32Array(2 * this.everyone.length);
    this.places = new Int32Array(2 * this.everyone.length);
  }

  maskOf(flagAt: (place: number) => number): Int32Array {
    const mask = new Int32Array(Math.ceil(this.size / 32));
    for (let place = 0; place < this.size; place++) mask[place >> 5] |= flagAt(place) << (place & 31);
    return mask;
  }

  fill(): void {
    this.words.set(this.everyone);
    this.places.set(this.everyPlace);
    this.start = 0;
    this.end = this.everyone.length;
  }

  holds(fewest: number): boolean {
    return this.end - this.start >= fewest || this.countIn(this.start, this.end) >= fewest;
  }

  /** Keeps the places whose bit in `mask` is `flag`, unless that would leave fewer than `fewest`. */
  keep(mask: Int32Array, flag: number, fewest: number): boolean {
    const { words, places, end } = this;
    const flip = flag - 1;
    const start = this.everyone.length - this.start;
    let next = start;
    for (let at = this.start; at < end; at++) {
      const place = places[at];
      const word = words[at] & (mask[place] ^ flip);
      words[next] = word;
      places[next] = place;
      // 1 unless the word is empty, where a branch would often be mispredicted.
      next += (word | (~word + 1)) >>> 31;
    }
    if (next - start < fewest && this.countIn(start, next) < fewest) return false;
    this.start = start;
    this.end = next;
    return true;
  }

  /** The place that lies this share of the way through the set. */
  pick(share: number): number {
    const { words } = this;
    let skipped = Math.floor(share * this.countIn(this.start, this.end));
    let at = this.start;
    for (let held = bitCount(words[at]); skipped >= held; held = bitCount(words[++at])) skipped -= held;
    let word = words[at];
    for (; skipped > 0; skipped--) word &= word - 1;
    return 32 * this.places[at] + 31 - Math.clz32(word & (~word + 1));
  }

  private countIn(start: number, end: number): number {
    let count = 0;
    for (let at = start; at < end; at++) count += bitCount(this.words[at]);
    return count;
  }
}
