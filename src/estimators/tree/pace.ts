/** About 2 ms of work, counted in rows that pass through a block. */
const ROWS_IN_A_STEP = 100_000;
/** What a block costs with no rows. */
const FIXED_ROWS = 100;

/** Says when a kernel should yield. A single row is through a block far sooner than through a checkpoint. */
export class Pace {
  private rows = 0;

  isDueAfter(rowCount: number): boolean {
    this.rows += rowCount + FIXED_ROWS;
    if (this.rows < ROWS_IN_A_STEP) return false;
    this.rows = 0;
    return true;
  }
}
