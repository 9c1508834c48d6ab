import { INTERVAL_WIDTH } from '../wording/describe';
import type { RowExplanation } from './results';

/** The test of a ranking. It is here so that a view can put a badge on whatever values it draws. */

export interface RankTest {
  /** How many standard errors a gap must reach. */
  threshold: number;
  /** How many leading ranks to test. */
  top: number;
  /**
   * Whom a rank must beat: `all` lower players (the default), only its `neighbour`, which is invalid under
   * unequal variances, or all outside the top `set`, which leaves the order inside it open.
   */
  rule?: 'all' | 'neighbour' | 'set';
  /** The standard error of two players' gap. */
  gapError: (higher: number, lower: number) => number;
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

/** Scores closer than this share of their size differ only by a 32-bit model's rounding. */
const ROUNDING = 1e-6;

/** Tests the ranks from the highest score down, until one fails. */
export function testRanks(
  scores: ArrayLike<number>,
  { threshold, top, rule, gapError }: RankTest,
): Certificate {
  const ranking = descending(scores);
  const zero = ROUNDING ** 2 * ranking.reduce((most, player) => Math.max(most, Math.abs(scores[player])), 0);
  const statistic = (higher: number, lower: number): number => {
    const gap = scores[higher] - scores[lower];
    return gap > zero + ROUNDING * Math.abs(scores[higher]) ? gap / gapError(higher, lower) : 0;
  };

  for (let rank = 0; rank < top; rank++) {
    const player = ranking[rank];
    const first = rule === 'set' ? top : rank + 1;
    const rivals = ranking.slice(first, rule === 'neighbour' ? first + 1 : undefined);
    const unbeaten = rivals.filter((rival) => !(statistic(player, rival) >= threshold));
    if (unbeaten.length === 0) continue;
    const closest = unbeaten.reduce((a, b) => (statistic(player, b) < statistic(player, a) ? b : a));
    const certified = rule === 'set' ? 0 : rank;
    return { ranking, certified, unresolved: [player, closest], tied: [player, ...unbeaten] };
  }
  return { ranking, certified: top, tied: [] };
}

/** The players from the highest score down. Equals keep their order. */
export function descending(scores: ArrayLike<number>): number[] {
  return Array.from(scores, (_, player) => player).sort((a, b) => scores[b] - scores[a]);
}

/** The errors of a finished estimate may be correlated in any way, so a gap's is taken at its largest. */
export function worstGapError(standardErrors: ArrayLike<number>): RankTest['gapError'] {
  return (higher, lower) => standardErrors[higher] + standardErrors[lower];
}

/** Which ranks of an explanation are certain at the 5% level: those whose intervals clear all below them. */
export function badgeOf(explanation: RowExplanation): Certificate {
  const { values } = explanation;
  const gapError = worstGapError(trustedErrors(explanation));
  return testRanks(values.map(Math.abs), { threshold: INTERVAL_WIDTH, top: values.length, gapError });
}

/** A collapsed neighbourhood can give the same wrong values every time, so its errors prove nothing. */
export function trustedErrors({ standardErrors, fit }: RowExplanation): number[] {
  return fit?.collapsed ? standardErrors.map(() => Infinity) : standardErrors;
}

/** `top 3 certain; 4 and 5 tied`. The players may be given by number or by name. */
export function describeRanks<Player>({
  ranking,
  certified,
  tied,
}: {
  ranking: Player[];
  certified: number;
  tied: Player[];
}): string {
  const certain =
    certified === 0 ? 'no rank' : certified === ranking.length ? 'every rank' : `top ${certified}`;
  const ranks = tied.map((player) => ranking.indexOf(player) + 1);
  if (ranks.length === 0) return `${certain} certain`;
  const [first, last] = [ranks[0], ranks[ranks.length - 1]];
  const list =
    ranks.length > 2 && last - first === ranks.length - 1
      ? `${first} to ${last}`
      : ranks.length > 4
        ? `${first} and ${ranks.length - 1} others`
        : `${ranks.slice(0, -1).join(', ')} and ${last}`;
  return `${certain} certain; ${list} tied`;
}
