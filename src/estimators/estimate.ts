import type { Random } from '../math/random';
import { norm } from '../math/vectors';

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

/** The budget does not cover the least that the estimator can work with. */
export class BudgetTooSmall extends Error {
  constructor(readonly needed: number) {
    super(`At least ${needed} evaluations are needed.`);
  }
}
