import type { SageRun } from '../../../estimators/sage/ledger';
import { spreadOf } from '../../../estimators/sage/sage';
import type { Estimates } from '../../../estimators/sage/tally';
import { normalQuantile } from '../../../math/distributions';
import { range } from '../../../math/vectors';

export interface Audit {
  passed: boolean;
  /** The players whose skipped steps are not zero. */
  suspects: number[];
}

/** No real model is optimal, so enough rows would fail any. An error below this share of the values may pass. */
const NEGLIGIBLE = 0.01;

/** Tests each player's skipped steps, and the sum of all, which is known from every order and not only a few. */
export function auditOf({ estimates, skipped }: SageRun, alpha: number): Audit {
  const { lost, gap, shares } = skipped!;
  const tests = 1 + shares.filter((share) => share > 0).length;
  const reach = normalQuantile(1 - alpha / (2 * tests));
  const floor = NEGLIGIBLE * spreadOf(estimates.values);
  const isOff = ({ values, standardErrors }: Estimates, at: number): boolean =>
    Math.abs(values[at]) > Math.max(floor, reach * standardErrors[at]);
  const suspects = range(shares.length).filter((player) => isOff(lost, player));
  return { passed: suspects.length === 0 && !isOff(gap, 0), suspects };
}
