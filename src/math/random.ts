/** Seeded random numbers: Doty-Humphrey's sfc32 generator. */
export class Random {
  private a = 0x9e3779b9;
  private b = 0x243f6a88;
  private c = 0xb7e15162;
  private counter = 1;

  /** Each list of keys, such as a seed and a row number, names its own stream. */
  constructor(...keys: number[]) {
    for (const key of keys) {
      this.a ^= key | 0;
      this.b ^= Math.floor(key / 2 ** 32) | 0;
      for (let round = 0; round < 16; round++) this.next();
    }
  }

  /** Uniform on [0, 1). */
  next(): number {
    const result = (this.a + this.b + this.counter) | 0;
    this.counter = (this.counter + 1) | 0;
    this.a = this.b ^ (this.b >>> 9);
    this.b = (this.c + (this.c << 3)) | 0;
    this.c = (((this.c << 21) | (this.c >>> 11)) + result) | 0;
    return (result >>> 0) / 2 ** 32;
  }

  /** A whole number from 0 up to, but not including, `limit`. */
  below(limit: number): number {
    return Math.floor(this.next() * limit);
  }

  /** Standard normal, by the Box-Muller transform. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.next())) * Math.cos(2 * Math.PI * this.next());
  }

  /** Shuffles in place. */
  shuffle<List extends { length: number; [index: number]: unknown }>(list: List): List {
    for (let last = list.length - 1; last > 0; last--) {
      const other = this.below(last + 1);
      const held = list[last];
      list[last] = list[other];
      list[other] = held;
    }
    return list;
  }

  /** `count` distinct numbers below `limit`, in rising order (Floyd's algorithm). */
  sample(limit: number, count: number): number[] {
    const chosen = new Set<number>();
    for (let top = Math.max(0, limit - count); top < limit; top++) {
      const pick = this.below(top + 1);
      chosen.add(chosen.has(pick) ? top : pick);
    }
    return [...chosen].sort((a, b) => a - b);
  }
}

/** FNV-1a, for turning a text into a key of a stream. */
export function hashText(text: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++)
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return hash >>> 0;
}
