import { difference, type Score, standardErrorOf } from '../../math/metrics';
import { INTERVAL_WIDTH } from '../../protocol/wording/describe';

export interface Wald {
  value: number;
  standardError: number;
  /** From comparing the two losses row by row. */
  pairedError: number;
}

/**
 * The rise from the loss `full` to `reduced`. At zero importance the two agree row by row, so the paired error
 * shrinks below that of the fits themselves. Scoring each on its own half of the rows has no such collapse, and
 * its error stays until the value is clear of it. Over all choices of halves, the mean value is the paired one.
 */
export function waldOf(reduced: Score, full: Score): Wald {
  const rise = difference(reduced, full);
  const pairedError = standardErrorOf(rise);
  const disjointError = Math.SQRT2 * Math.hypot(standardErrorOf(reduced), standardErrorOf(full));
  const isClear = rise.value > INTERVAL_WIDTH * disjointError;
  return { value: rise.value, standardError: isClear ? pairedError : disjointError, pairedError };
}
