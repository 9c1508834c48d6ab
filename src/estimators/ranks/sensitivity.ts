import { dot } from '../../math/orthogonal';
import { midRank } from '../../math/ranks';
import { mean, norm, range } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import { descending } from '../../protocol/ranks';
import { scoresOf } from './certify';

/** How much one attribution changes from run to run. */
export interface Sensitivity {
  /** The mean squared distance from the reference, as a share of its squared length. */
  squaredError: number;
  /** Spearman's correlation, averaged over consecutive runs. */
  rankCorrelation: number;
  /** The Jaccard distance between the top players of consecutive runs: 0 if they are always the same. */
  jaccardDistance: number;
}

export interface SensitivityOptions {
  /** Default: half of the players, and 20 at most. */
  top?: number;
  signed?: boolean;
  /** The exact values, if known. Default: the mean of the runs. */
  reference?: ArrayLike<number>;
}

export function sensitivity(runs: ArrayLike<number>[], options: SensitivityOptions = {}): Sensitivity {
  if (runs.length < 2)
    throw new InputError('One run cannot be compared with itself. Ask for 2 runs or more.');
  const players = range(runs[0].length);
  const {
    top = Math.min(20, Math.ceil(players.length / 2)),
    reference = players.map((player) => mean(runs.map((run) => run[player]))),
  } = options;
  const squared = mean(
    runs.map((run) => norm(players.map((player) => run[player] - reference[player])) ** 2),
  );
  const scores = runs.map((run) => scoresOf(run, options.signed));
  const consecutive = (compare: (a: Float64Array, b: Float64Array) => number): number =>
    mean(scores.slice(1).map((run, before) => compare(scores[before], run)));
  return {
    squaredError: squared && squared / norm(reference) ** 2,
    rankCorrelation: consecutive(rankCorrelation),
    jaccardDistance: 1 - consecutive((a, b) => topJaccard(a, b, top)),
  };
}

/** Spearman's correlation. Scores that are all equal agree only with others that are. */
export function rankCorrelation(first: ArrayLike<number>, second: ArrayLike<number>): number {
  const [a, b] = [first, second].map((scores) => {
    const sorted = Float64Array.from(scores).sort();
    return Float64Array.from(scores, (score) => midRank(sorted, score) - (sorted.length + 1) / 2);
  });
  const scale = Math.sqrt(dot(a, a) * dot(b, b));
  return scale > 0 ? dot(a, b) / scale : Number(norm(a) === norm(b));
}

/** The players in both tops, as a share of those in either. */
export function topJaccard(first: ArrayLike<number>, second: ArrayLike<number>, top: number): number {
  const either = new Set([first, second].flatMap((scores) => descending(scores).slice(0, top))).size;
  return (2 * Math.min(top, first.length) - either) / either;
}
