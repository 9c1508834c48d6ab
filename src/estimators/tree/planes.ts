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
  /** The length of a plane. Row r is bit r % 32 of word r / 32. */
  readonly wordCount: number;
  /** Holds the planes. `startOf` may replace it. */
  words = new Int32Array(0);
  /** Where each split's plane starts, plus one. Zero until it is known. */
  private readonly starts: Int32Array;
  private used = 0;

  constructor(
    readonly splits: Splits,
    private readonly rows: SignalRows,
  ) {
    this.rowCount = rows.count;
    this.wordCount = (rows.count + 31) >> 5;
    this.starts = new Int32Array(splits.signals.length);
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
    this.used = 0;
  }

  private workOut(split: number): number {
    const { splits, rowCount } = this;
    const start = this.reserve();
    const { words } = this;
    const values = this.rows.signals[splits.signals[split]];
    const threshold = splits.thresholds[split];
    for (let first = 0, at = start; first < rowCount; first += 32, at++) {
      const end = Math.min(rowCount, first + 32);
      // Every comparison with NaN is false, so the way it is written decides where a missing value goes.
      if (splits.memberEnds[split] >= 0) words[at] = this.markOutsiders(split, first, end);
      else if (splits.missingPasses[split]) words[at] = markAbove(values, threshold, first, end);
      else words[at] = ~markAtMost(values, threshold, first, end);
    }
    return (this.starts[split] = start + 1);
  }

  private markOutsiders(split: number, first: number, end: number): number {
    let marks = 0;
    for (let row = first; row < end; row++) marks |= this.fails(split, row) << row;
    return marks;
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

// A shift takes its count modulo 32.
function markAbove(values: Float64Array, threshold: number, first: number, end: number): number {
  let marks = 0;
  for (let row = first; row < end; row++) marks |= +(values[row] > threshold) << row;
  return marks;
}

function markAtMost(values: Float64Array, threshold: number, first: number, end: number): number {
  let marks = 0;
  for (let row = first; row < end; row++) marks |= +(values[row] <= threshold) << row;
  return marks;
}
