import type { RetrainingGame } from '../../games/retraining/retraining';
import { Moments } from '../../math/moments';
import type { Random } from '../../math/random';
import { range } from '../../math/vectors';
import { type Estimate, relativeError } from '../estimate';

export interface PermutationControl {
  /** The most orders to walk. */
  permutations: number;
  /** No further order is begun after this many refits, once there are two. */
  budget: number;
  /** Stop once the relative error is this small. */
  tolerance: number;
  /** Ends a walk early once its worth stays within this share of the gap between no rows and all. */
  truncation?: number;
  random: Random;
  /** Receives the share of the work that is done. */
  progress?: (share: number) => void;
  /** Receives each order, and each player's gain in it. */
  onOrder?: (order: number[], gains: Float64Array) => void;
}

export interface PermutationEstimate extends Estimate {
  permutations: number;
}

/** Fewer orders say too little about the error to stop on it. */
const LEAST_TO_STOP = 10;
/** How many worths in a row must be close to that of all rows. One may be so by chance. */
const STEADY_STEPS = 5;

/** Shapley values as each player's mean gain over random orders (Ghorbani and Zou's Monte Carlo and its truncated form). */
export async function permutationValues(
  game: RetrainingGame,
  control: PermutationControl,
): Promise<PermutationEstimate> {
  const { permutations, budget, tolerance, truncation, random, progress } = control;
  const count = game.playerCount;
  const before = game.refits;
  const empty = await game.walk().worth();
  const full = truncation === undefined ? NaN : await game.walk(range(count)).worth();
  const margin = (truncation ?? 0) * Math.abs(full - empty);
  const moments = new Moments(count);
  for (;;) {
    const order = random.shuffle(range(count));
    const gains = new Float64Array(count);
    const walk = game.walk();
    for (let step = 0, last = empty, steady = 0; step < count && steady < STEADY_STEPS; step++) {
      walk.add(order[step]);
      const worth = await walk.worth();
      gains[order[step]] = worth - last;
      last = worth;
      steady = Math.abs(worth - full) <= margin ? steady + 1 : 0;
      progress?.(
        Math.max(
          (moments.count + step / count) / permutations,
          (game.refits - before) / Math.max(budget, 2 * count),
        ),
      );
    }
    moments.add(gains);
    control.onOrder?.(order, gains);
    if (moments.count < 2) continue;
    const estimate = {
      ...moments.estimate(),
      exact: false,
      evaluations: game.refits - before,
      permutations: moments.count,
    };
    const isPrecise = moments.count >= LEAST_TO_STOP && tolerance > 0 && relativeError(estimate) <= tolerance;
    if (isPrecise || moments.count >= permutations || estimate.evaluations >= budget) return estimate;
  }
}
