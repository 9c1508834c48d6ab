import type { SignalRows, Splits } from './forest';

/** Past this many words, `trim` forgets the planes. */
const MOST_WORDS = 2 ** 23;

const latest = new WeakMap<SignalRows, Planes>();

/** The tasks that one thread does on the same rows share their planes. */
export function planesOf(splits: Splits, rows: SignalRows): Planes {
  const known = latest.get(rows);
  const planes = known?.splits === splits ? known : new Planes(splits, rows);
  latest.set(rows, planes);
  return planes;
}

/** A split's plane has a bit for each row, set if the row fails. Trees share many splits, so planes are kept. */
export class Planes {
  readonly rowCount: number;
  /** The length of a plane, a multiple of 4. Row r is bit r / wordCount of word r % wordCount. */
  readonly wordCount: number;
  /** Holds the planes. `startOf` may replace it. */
  words = new Int32Array(0);
  /** Where each split's plane starts, plus one. Zero until it is known. */
  private readonly starts: Int32Array;
  private used = 0;
  private all?: Int32Array;

  constructor(
    readonly splits: Splits,
    private readonly rows: SignalRows,
  ) {
    this.rowCount = rows.count;
    this.wordCount = 4 * Math.ceil(rows.count / 128);
    this.starts = new Int32Array(splits.signals.length);
  }

  /** The plane that has every row. Other planes may have bits past the last row. */
  get everyone(): Int32Array {
    if (this.all) return this.all;
    const { rowCount, wordCount } = this;
    this.all = new Int32Array(wordCount);
    for (let row = 0; row < rowCount; row++) this.all[row % wordCount] |= 1 << Math.floor(row / wordCount);
    return this.all;
  }

  startOf(split: number): number {
    return (this.starts[split] || this.workOut(split)) - 1;
  }

  /** 1 if the row fails the split. It needs no plane, since a walk meets few of the rows at a split. */
  fails(split: number, row: number): number {
    const { signals, thresholds, missingPasses, memberStarts, memberEnds, members } = this.splits;
    const value = this.rows.signals[signals[split]][row];
    if (Number.isNaN(value)) return missingPasses[split] ^ 1;
    if (memberEnds[split] < 0) return +(value > thresholds[split]);
    for (let at = memberStarts[split]; at < memberEnds[split]; at++) if (members[at] === value) return 0;
    return 1;
  }

  /** A deep forest has too many splits to keep. No start from before may be used afterwards. */
  trim(): void {
    if (this.used <= MOST_WORDS) return;
    this.starts.fill(0);
    this.words.fill(0);
    this.used = 0;
  }

  private workOut(split: number): number {
    const { splits, rowCount, wordCount } = this;
    const start = this.reserve();
    const { words } = this;
    const values = this.rows.signals[splits.signals[split]];
    const threshold = splits.thresholds[split];
    for (let first = 0, bit = 0; first < rowCount; first += wordCount, bit++) {
      const end = Math.min(rowCount, first + wordCount);
      // Every comparison with NaN is false, so the way it is written decides where a missing value goes.
      if (splits.memberEnds[split] >= 0)
        for (let row = first, at = start; row < end; row++, at++) words[at] |= this.fails(split, row) << bit;
      else if (splits.missingPasses[split])
        for (let row = first, at = start; row < end; row++, at++)
          words[at] |= +(values[row] > threshold) << bit;
      else
        for (let row = first, at = start; row < end; row++, at++)
          words[at] |= (1 ^ +(values[row] <= threshold)) << bit;
    }
    return (this.starts[split] = start + 1);
  }

  private reserve(): number {
    const start = this.used;
    this.used += this.wordCount;
    if (this.used > this.words.length) {
      const grown = new Int32Array(Math.max(1024, 2 * this.used));
      grown.set(this.words);
      this.words = grown;
    }
    return start;
  }
}
