import type { Random } from './random';
import { range } from './vectors';

export interface Fold {
  /** Both in rising order. */
  training: number[];
  heldOut: number[];
}

/**
 * Deals `count` rows out to folds whose sizes differ by at most one. Given `strata`, such as each row's class,
 * the same holds within every stratum.
 */
export function makeFolds(
  count: number,
  foldCount: number,
  random: Random,
  strata?: ArrayLike<number>,
): Fold[] {
  const rows = range(count);
  const dealt = random.shuffle([...rows]);
  if (strata) dealt.sort((a, b) => strata[a] - strata[b]);
  const foldOf = new Int32Array(count);
  dealt.forEach((row, place) => (foldOf[row] = place % foldCount));
  return range(foldCount).map((fold) => ({
    training: rows.filter((row) => foldOf[row] !== fold),
    heldOut: rows.filter((row) => foldOf[row] === fold),
  }));
}

/** Sets a share of the rows aside, at least one and at most `most`. */
export function holdOut(
  count: number,
  random: Random,
  share = 0.15,
  most = 2000,
): { rows: number[]; heldOut: number[] } {
  const shuffled = random.shuffle(range(count));
  const size = Math.min(Math.ceil(share * count), most, count - 1);
  return { rows: shuffled.slice(size), heldOut: shuffled.slice(0, size) };
}
