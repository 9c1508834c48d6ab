import type { Random } from '../math/random';
import { norm, sum } from '../math/vectors';

export interface Estimate {
  values: Float64Array;
  standardErrors: Float64Array;
  exact: boolean;
  /** How many coalitions were evaluated, each in one part. */
  evaluations: number;
  /** Set when the budget reached only this many of the game's parts. */
  partsUsed?: number;
}

export interface Control {
  /** The most evaluations to spend. */
  budget: number;
  /** Stop once the relative error is this small. */
  tolerance: number;
  random: Random;
  /** Lets other work run, and throws if the job was cancelled. */
  checkpoint: () => Promise<void>;
  /** Receives each interim estimate. */
  report?: (estimate: Estimate) => void;
}

/** The length of the standard errors as a share of the length of the values. */
export function relativeError({ values, standardErrors }: Estimate): number {
  const error = norm(standardErrors);
  return error === 0 ? 0 : error / norm(values);
}

/** For values that add up to `total` only in expectation. The least certain values take up the difference. */
export function closeGap(estimate: Estimate, total: number): Estimate {
  const variances = estimate.standardErrors.map((error) => error ** 2);
  const [gap, spread] = [total - sum(estimate.values), sum(variances)];
  const shareOf = (player: number): number =>
    spread > 0 ? variances[player] / spread : 1 / variances.length;
  return { ...estimate, values: estimate.values.map((value, player) => value + gap * shareOf(player)) };
}

/** The budget does not cover the least that the estimator can work with. */
export class BudgetTooSmall extends Error {
  constructor(readonly needed: number) {
    super(`At least ${needed} evaluations are needed.`);
  }
}
