import type { Study } from '../../../protocol/options/options';
import type { ValueMethod } from '../../../protocol/options/row-value';
import type { Remarks, RowVerdict } from '../../../protocol/results/row-values';
import type { Job } from '../../job';
import type { StandIn } from '../stand-in';
import type { Valuation } from '../valuation';

/** What a method is asked to do. */
export interface Assignment {
  method: ValueMethod;
  study: Study;
  valuation: Valuation;
  standIn: StandIn;
  job: Job;
  /** Receives each order that a Monte Carlo method walks, and each row's gain in it. */
  onOrder?: (order: number[], gains: Float64Array) => void;
}

/** What a method finds. Each list has an entry for every row of `valuation.training`. */
export interface Valued extends Remarks {
  values: Float64Array;
  standardErrors: Float64Array;
  /** If `values` rest on the test rows too: values that do not, by which the removal curve orders the rows. */
  untestedValues?: Float64Array;
  verdicts?: RowVerdict[];
  samples?: ArrayLike<number>;
}

export type Valuer = (assignment: Assignment) => Promise<Valued>;
