import type { Random } from '../../../math/random';
import type { Field } from '../subject';

/** One column in training and in the data. NaN is missing. */
export interface Comparison {
  field: Field;
  before: Float64Array;
  after: Float64Array;
  /** How many columns are compared. */
  tests: number;
}

/** How a column differs from training. */
export interface Change {
  /** Follows the column's name. */
  claim: string;
  remedy: string;
  /** `bug`: data does not change so by itself. `odd`: it seldom does. `drift`: it often does. */
  nature: 'bug' | 'odd' | 'drift';
  /** The repair restores each row's own value, so it should lower the loss. */
  isReversible?: boolean;
  /** For a change in only some cells. */
  affects?: (value: number) => boolean;
  repair(value: number, random: Random): number;
}

/** Repairs the affected cells with draws from `usual`. */
export function redrawing(
  usual: Float64Array,
  affects: (value: number) => boolean,
): Pick<Change, 'affects' | 'repair'> {
  return {
    affects,
    repair: (value, random) =>
      affects(value) && usual.length > 0 ? usual[random.below(usual.length)] : value,
  };
}

export const present = (values: Float64Array): Float64Array => values.filter((value) => !Number.isNaN(value));
