import { passes, type Split } from '../../models/structure';

/** A byte for each row, 1 if it fails, and the same memory as words of four rows. */
interface Failures {
  bytes: Uint8Array;
  words: Int32Array;
}

/** Allocating many small buffers costs more than filling them, so they are cut from slabs. */
const SLAB_BYTES = 1 << 18;

/** Which rows fail each split's test. Trees share many splits, so each is worked out once, when asked for. */
export class Decisions {
  private readonly known: (Failures | undefined)[];
  private slab = new Int32Array(0);

  constructor(
    private readonly splits: Split[],
    private readonly signals: Float64Array[],
    readonly rowCount: number,
  ) {
    this.known = new Array<Failures | undefined>(splits.length);
  }

  failures(splitIndex: number): Failures {
    const known = this.known[splitIndex];
    if (known) return known;
    const wordCount = Math.ceil(this.rowCount / 4);
    if (this.slab.length < wordCount) this.slab = new Int32Array(Math.max(wordCount, SLAB_BYTES / 4));
    const words = this.slab.subarray(0, wordCount);
    this.slab = this.slab.subarray(wordCount);
    const bytes = new Uint8Array(words.buffer, words.byteOffset, this.rowCount);
    return (this.known[splitIndex] = { words, bytes: this.compute(splitIndex, bytes) });
  }

  /** As `failures`, without keeping the answer: a deep forest has too many splits to keep. */
  compute(splitIndex: number, failed: Uint8Array = new Uint8Array(this.rowCount)): Uint8Array {
    const split = this.splits[splitIndex];
    const values = this.signals[split.signal];
    // Every comparison with NaN is false, so the way it is written decides where a missing value goes.
    if (split.members)
      for (let row = 0; row < failed.length; row++) failed[row] = +!passes(split, values[row]);
    else if (split.missingPasses) markAbove(failed, values, split.threshold);
    else markNotAtMost(failed, values, split.threshold);
    return failed;
  }

  fails(splitIndex: number, row: number): boolean {
    const split = this.splits[splitIndex];
    return !passes(split, this.signals[split.signal][row]);
  }
}

function markAbove(marks: Uint8Array, values: Float64Array, threshold: number): void {
  for (let row = 0; row < marks.length; row++) marks[row] = +(values[row] > threshold);
}

function markNotAtMost(marks: Uint8Array, values: Float64Array, threshold: number): void {
  for (let row = 0; row < marks.length; row++) marks[row] = 1 ^ +(values[row] <= threshold);
}
