import { passes, type Split } from '../../models/structure';

/** Which rows fail each split's test. Trees share many splits, so each is worked out once, when asked for. */
export class Decisions {
  private readonly known: (Uint8Array | undefined)[];

  constructor(
    private readonly splits: Split[],
    private readonly signals: Float64Array[],
    readonly rowCount: number,
  ) {
    this.known = new Array<Uint8Array | undefined>(splits.length);
  }

  /** 1 for each row that fails. */
  failures(splitIndex: number): Uint8Array {
    return (this.known[splitIndex] ??= this.compute(splitIndex));
  }

  /** As `failures`, without keeping the answer: a deep forest has too many splits to keep. */
  compute(splitIndex: number): Uint8Array {
    const split = this.splits[splitIndex];
    const { threshold } = split;
    const values = this.signals[split.signal];
    const failed = new Uint8Array(this.rowCount);
    // Every comparison with NaN is false, so the way it is written decides where a missing value goes.
    if (split.members)
      for (let row = 0; row < failed.length; row++) failed[row] = +!passes(split, values[row]);
    else if (split.missingPasses)
      for (let row = 0; row < failed.length; row++) failed[row] = +(values[row] > threshold);
    else for (let row = 0; row < failed.length; row++) failed[row] = 1 - +(values[row] <= threshold);
    return failed;
  }

  fails(splitIndex: number, row: number): boolean {
    const split = this.splits[splitIndex];
    return !passes(split, this.signals[split.signal][row]);
  }
}
