import { range } from '../../math/vectors';
import type { Rows } from '../../models/rows';
import type { Routes } from './routes';

/** What one tree predicts for the rows that it never saw: with each player taken away, and last as it is. */
export class Votes {
  rows: ArrayLike<number> = [];
  /** For each row of the table, for each player and then the ordinary tree, one run of outputs. */
  readonly predictions: Float64Array;
  readonly run: number;

  constructor(
    readonly targets: Rows,
    readonly playerCount: number,
  ) {
    this.run = (playerCount + 1) * targets.width;
    this.predictions = new Float64Array(targets.count * this.run);
  }

  /** Every player starts with the ordinary prediction, which is right wherever the row's path never meets it. */
  reset(routes: Routes, rows: ArrayLike<number>): void {
    const { values, outputs } = routes.tree;
    const { predictions, run } = this;
    this.rows = rows;
    for (let index = 0; index < rows.length; index++) {
      const from = routes.leafOf(rows[index]) * outputs;
      const start = rows[index] * run;
      for (let output = 0; output < outputs; output++) {
        const value = values[from + output];
        for (let at = start + output; at < start + run; at += outputs) predictions[at] = value;
      }
    }
  }

  placeOf(row: number, player: number): number {
    return row * this.run + player * this.targets.width;
  }

  squaredError(row: number, player: number): number {
    const { width, cells } = this.targets;
    const place = this.placeOf(row, player);
    let total = 0;
    for (let output = 0; output < width; output++)
      total += (this.predictions[place + output] - cells[row * width + output]) ** 2;
    return total;
  }
}

/**
 * Whose squared error: that of single trees, of their mean, or of the mean of endlessly many. The last is
 * estimated without bias from the products of different trees' errors.
 */
export type Pooling = 'tree' | 'forest' | 'limit';

/** Sums of the errors of many trees' votes. */
export class Tally {
  readonly counts: Int32Array;
  private readonly sums: Float64Array;
  private readonly squares: Float64Array;

  constructor(
    private readonly targets: Rows,
    private readonly playerCount: number,
  ) {
    this.counts = new Int32Array(targets.count);
    this.squares = new Float64Array(targets.count * (playerCount + 1));
    this.sums = new Float64Array(this.squares.length * targets.width);
  }

  add({ rows, predictions }: Votes): void {
    const { sums, squares, playerCount } = this;
    const { width, cells } = this.targets;
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      this.counts[row]++;
      for (let output = 0; output < width; output++) {
        const target = cells[row * width + output];
        for (let at = row * (playerCount + 1); at < (row + 1) * (playerCount + 1); at++) {
          const error = predictions[at * width + output] - target;
          sums[at * width + output] += error;
          squares[at] += error * error;
        }
      }
    }
  }

  /** Turns the mean of the votes so far into one vote, and starts afresh. */
  drainInto(votes: Votes): void {
    const { width, cells, count } = this.targets;
    const rows = range(count).filter((row) => this.counts[row] > 0);
    for (const row of rows) {
      for (let at = row * votes.run; at < (row + 1) * votes.run; at++)
        votes.predictions[at] = cells[row * width + (at % width)] + this.sums[at] / this.counts[row];
    }
    votes.rows = rows;
    for (const sums of [this.counts, this.sums, this.squares]) sums.fill(0);
  }

  /** The squared error of each of `rows` without a player, or by default with all. */
  losses(rows: number[], pooling: Pooling, player = this.playerCount): Float64Array {
    const { width } = this.targets;
    return new Float64Array(rows).map((row) => {
      const [count, at] = [this.counts[row], row * (this.playerCount + 1) + player];
      if (pooling === 'tree') return this.squares[at] / count;
      let square = 0;
      for (let output = 0; output < width; output++) square += this.sums[at * width + output] ** 2;
      return pooling === 'forest' ? square / count ** 2 : (square - this.squares[at]) / (count * (count - 1));
    });
  }
}
