import { bitCount } from '../../math/counting';
import type { Planes } from './planes';

/** Bits of what `divide` returns. */
export const SOME_STAY = 1;
export const SOME_LEAVE = 2;

/** The background rows that are still with a walk, as bit sets. A set is named by its start; the one at 0 has all. */
export class BackgroundSets {
  readonly wordCount: number;
  /** The whole background, and then two sets for each depth of the walk. */
  private readonly sets: Int32Array;

  constructor(
    private readonly background: Planes,
    depth: number,
  ) {
    background.trim();
    this.wordCount = background.wordCount;
    this.sets = new Int32Array((2 * depth + 1) * this.wordCount);
    this.sets.set(background.everyone);
  }

  /** The share of the background that is in the set. */
  share(set: number): number {
    let count = 0;
    for (let word = 0; word < this.wordCount; word++) count += bitCount(this.sets[set + word]);
    return count / this.background.rowCount;
  }

  /** Writes at `to` the rows of `set` that decide the split as the walking row does, and after them the others. */
  divide(set: number, split: number, fails: number, to: number): number {
    const { wordCount, sets } = this;
    const start = this.background.startOf(split);
    const { words } = this.background;
    const flip = 0 - fails;
    let staying = 0;
    let leaving = 0;
    for (let word = 0; word < wordCount; word++) {
      const all = sets[set + word];
      const leave = all & (words[start + word] ^ flip);
      staying |= sets[to + word] = all ^ leave;
      leaving |= sets[to + wordCount + word] = leave;
    }
    return +(staying !== 0) * SOME_STAY + +(leaving !== 0) * SOME_LEAVE;
  }
}
