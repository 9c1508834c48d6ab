import { normalQuantile } from '../../math/distributions';
import { largestMagnitude, range } from '../../math/vectors';
import { InputError } from '../../protocol/errors';

export interface Claim {
  /** The greatest chance of certifying a rank that is wrong. */
  alpha: number;
  /** How many leading ranks to test. Default: all. */
  top?: number;
  /** Rank by value, and not by absolute value. */
  signed?: boolean;
  /**
   * Whom a rank must beat: `all` lower players (the default), only its `neighbour`, which is invalid under
   * unequal variances, or all outside the top `set`, which leaves the order inside it open.
   */
  rule?: 'all' | 'neighbour' | 'set';
}

export interface Certificate {
  /** The players, best first. */
  ranking: number[];
  /** How many leading ranks are certified. A set is certified whole or not at all. */
  certified: number;
  /** At the first rank that failed, the two players that are hardest to tell apart, the higher first. */
  unresolved?: [number, number];
  /** The player at that rank and all whom it did not beat, in the ranking's order. Empty if none failed. */
  tied: number[];
}

/** Values closer than this share of their size differ only by a 32-bit model's rounding. */
const ROUNDING = 1e-6;

/**
 * Certifies the leading ranks of a finished estimate. Its errors may be correlated in any way, so a gap's
 * standard error is taken at its largest: the sum of the two.
 */
export function certifyEstimate(
  values: ArrayLike<number>,
  standardErrors: ArrayLike<number>,
  exact: boolean,
  claim: Claim,
): Certificate {
  return certify(values, claim, (a, b) => (exact ? 0 : standardErrors[a] + standardErrors[b]));
}

/** Tests the ranks from the top until one fails. `gapError` is the standard error of two players' gap. */
export function certify(
  values: ArrayLike<number>,
  claim: Claim,
  gapError: (higher: number, lower: number) => number,
): Certificate {
  const threshold = criticalValue(claim.alpha);
  const top = checkedTop(claim.top, values.length);
  const scores = scoresOf(values, claim.signed);
  const ranking = descending(scores);
  const zero = ROUNDING ** 2 * largestMagnitude(scores);
  const statistic = (higher: number, lower: number): number => {
    const gap = scores[higher] - scores[lower];
    return gap > zero + ROUNDING * Math.abs(scores[higher]) ? gap / gapError(higher, lower) : 0;
  };

  for (let rank = 0; rank < top; rank++) {
    const player = ranking[rank];
    const first = claim.rule === 'set' ? top : rank + 1;
    const rivals = ranking.slice(first, claim.rule === 'neighbour' ? first + 1 : undefined);
    const unbeaten = rivals.filter((rival) => !(statistic(player, rival) >= threshold));
    if (unbeaten.length === 0) continue;
    const closest = unbeaten.reduce((a, b) => (statistic(player, b) < statistic(player, a) ? b : a));
    const certified = claim.rule === 'set' ? 0 : rank;
    return { ranking, certified, unresolved: [player, closest], tied: [player, ...unbeaten] };
  }
  return { ranking, certified: top, tied: [] };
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

/** The players from the highest score down. Equals keep their order. */
export function descending(scores: ArrayLike<number>): number[] {
  return range(scores.length).sort((a, b) => scores[b] - scores[a]);
}

function checkedTop(top: number | undefined, playerCount: number): number {
  if (top === undefined || (Number.isInteger(top) && top > 0)) return Math.min(top ?? Infinity, playerCount);
  throw new InputError(`The top ${top} ranks cannot be tested. Choose a whole number, 1 or more.`);
}
