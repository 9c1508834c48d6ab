import { mean, norm, range } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import type { Sensitivity } from '../../protocol/results/trust';
import { agreement, topJaccard } from './agreement';

export interface SensitivityOptions {
  /** Default: half of the players, and 20 at most. */
  top?: number;
  /** The exact values, if known. Default: the mean of the runs. */
  reference?: ArrayLike<number>;
}

export function sensitivity(runs: Float64Array[], options: SensitivityOptions = {}): Sensitivity {
  if (runs.length < 2)
    throw new InputError('One run cannot be compared with itself. Ask for 2 runs or more.');
  const players = range(runs[0].length);
  const {
    top = Math.min(20, Math.ceil(players.length / 2)),
    reference = players.map((player) => mean(runs.map((run) => run[player]))),
  } = options;
  const squared = mean(runs.map((run) => norm(run.map((value, player) => value - reference[player])) ** 2));
  const pairs = runs.slice(1).map((run, before) => [runs[before], run]);
  return {
    squaredError: squared && squared / norm(reference) ** 2,
    rankCorrelation: mean(pairs.map(([first, second]) => agreement(first, second).spearman ?? 0)),
    jaccardDistance: 1 - mean(pairs.map((pair) => topJaccard(pair, top) ?? 0)),
  };
}
