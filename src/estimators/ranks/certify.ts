import { normalQuantile } from '../../math/distributions';
import { InputError } from '../../protocol/errors';
import { type Certificate, type RankTest, testRanks, worstGapError } from '../../protocol/results/ranks';

export interface Claim {
  /** The greatest chance of certifying a rank that is wrong. */
  alpha: number;
  /** How many leading ranks to test. Default: all. */
  top?: number;
  /** Rank by value, and not by absolute value. */
  signed?: boolean;
  rule?: RankTest['rule'];
}

/** Certifies the leading ranks of a finished estimate, however its errors are correlated. */
export function certifyEstimate(
  values: ArrayLike<number>,
  standardErrors: ArrayLike<number>,
  exact: boolean,
  claim: Claim,
): Certificate {
  return certify(values, claim, exact ? () => 0 : worstGapError(standardErrors));
}

export function certify(
  values: ArrayLike<number>,
  claim: Claim,
  gapError: RankTest['gapError'],
): Certificate {
  const threshold = criticalValue(claim.alpha);
  const top = checkedTop(claim.top, values.length);
  return testRanks(scoresOf(values, claim.signed), { threshold, top, rule: claim.rule, gapError });
}

/** Two-sided, because the data chose which of the two players is tested as the higher. */
export function criticalValue(alpha: number): number {
  if (alpha > 0 && alpha < 1) return -normalQuantile(alpha / 2);
  throw new InputError(`The error level alpha is ${alpha}. Choose one between 0 and 1, such as 0.05.`);
}

/** What the players are ranked by. */
export function scoresOf(values: ArrayLike<number>, signed = false): Float64Array {
  return Float64Array.from(values, (value) => (signed ? value : Math.abs(value)));
}

function checkedTop(top: number | undefined, playerCount: number): number {
  if (top === undefined || (Number.isInteger(top) && top > 0)) return Math.min(top ?? Infinity, playerCount);
  throw new InputError(`The top ${top} ranks cannot be tested. Choose a whole number, 1 or more.`);
}
