import { difference, type Score } from '../../math/metrics';
import { standardError } from '../../math/moments';
import type { Random } from '../../math/random';
import { sum } from '../../math/vectors';
import type { Rows } from '../../models/rows';
import { drawDonors } from './shuffle';

export interface TestSet {
  rows: Rows;
  /** For each player, its columns. */
  slots: number[][];
  /** The predictions of `rows`, and a way to those of altered copies. */
  predictions: Float64Array;
  predictAltered: (altered: Rows) => Promise<Float64Array>;
  /** Less is better. */
  loss: (predictions: Float64Array) => Score;
}

/** Train/Test permutation importance: the rise in a fitted model's loss when a player is shuffled among test rows. */
export class Permutations {
  repeats = 0;
  private readonly ordinary: Score;
  private readonly totals: { value: number; byRow: Float64Array; squares: number }[];

  constructor(private readonly test: TestSet) {
    this.ordinary = test.loss(test.predictions);
    this.totals = test.slots.map(() => ({ value: 0, byRow: new Float64Array(test.rows.count), squares: 0 }));
  }

  /** Shuffles each player once more. */
  async repeat(random: Random, onPlayer: (player: number) => void = () => undefined): Promise<void> {
    const { rows, slots, predictAltered, loss } = this.test;
    const { count, width, cells } = rows;
    const rises: Score[] = [];
    const donors = drawDonors(count, random);
    for (const [player, own] of slots.entries()) {
      const altered = { ...rows, cells: cells.slice() };
      for (const slot of own)
        donors.forEach((donor, row) => (altered.cells[row * width + slot] = cells[donor * width + slot]));
      rises.push(difference(loss(await predictAltered(altered)), this.ordinary));
      onPlayer(player);
    }
    rises.forEach(({ value, influence }, player) => {
      const total = this.totals[player];
      total.value += value;
      influence.forEach((term, row) => {
        total.byRow[row] += term;
        total.byRow[donors[row]] += term;
        total.squares += term * term;
      });
    });
    this.repeats++;
  }

  /**
   * Each term involves a row and its donor, and terms that share either are dependent. Squaring the rows' totals
   * counts every such pair, but each term's own square twice. With `scale`, the values are shares of it.
   */
  estimate(scale?: Score): { values: number[]; standardErrors: number[] } {
    const { count } = this.test.rows;
    const divisor = this.repeats * (scale?.value ?? 1);
    const values = this.totals.map(({ value }) => value / divisor);
    const standardErrors = this.totals.map(({ byRow, squares }, player) => {
      const slope = this.repeats * values[player];
      const shared = sum(byRow.map((term, row) => (term - slope * (scale?.influence[row] ?? 0)) ** 2));
      return standardError(Math.max(shared - squares, shared / 4) / (count * divisor) ** 2, count - 1);
    });
    return { values, standardErrors };
  }
}
