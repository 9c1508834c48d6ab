import { normalQuantile } from '../../math/distributions';
import { largestMagnitude, norm } from '../../math/vectors';
import type { InteractionIndex } from '../../protocol/options/interaction';
import type { Control, Estimate } from '../estimate';
import type { Subsets } from './subsets';

/** Which interactions to find. */
export interface Question {
  subsets: Subsets;
  /** All come from the same evaluations. */
  indices: InteractionIndex[];
}

export type SizeDistribution = 'pairs' | 'uniform';

export interface Sampling {
  sizes: SizeDistribution;
  /** Gives every stratum one coalition of its own before the rest are drawn. */
  warmUp: boolean;
}

/** The coalitions of one size, in the parts that have `seats` active players, where not all were evaluated. */
export interface SampledLayer {
  seats: number;
  size: number;
  /** Those parts' share of the game. */
  weight: number;
  draws: number;
  /** The variance and the range of the worths that were seen, less their additive guess. */
  variance: number;
  range: number;
}

/** `values` and `standardErrors` hold a run of `subsets.count` for each index. */
export interface Interactions extends Estimate {
  /** The share of the sampled strata that no coalition fell into. */
  emptyShare: number;
  /** Set if one sample served all parts. */
  layers?: SampledLayer[];
  /** Set if the standard errors rest on too few batches to say anything of their tails. */
  isRough?: boolean;
}

export interface InteractionControl extends Omit<Control, 'report'> {
  report?: (estimate: Interactions) => void;
}

/** Below this share of the main effects, what looks like an interaction may be a model's rounding. */
const ROUNDING = 1e-5;

/** The relative error of the first index. Main effects would hide the interactions', so they are left out. */
export function interactionError({ values, standardErrors }: Estimate, subsets: Subsets): number {
  const first = subsets.order > 1 ? subsets.playerCount : 0;
  const error = norm(standardErrors.subarray(first, subsets.count));
  if (error <= ROUNDING * norm(values.subarray(0, first))) return 0;
  return error / norm(values.subarray(first, subsets.count));
}

/**
 * How many standard errors a value must clear for the chance of any false one among `count` to be at most
 * `alpha` (Bonferroni).
 */
function clearance(count: number, alpha: number): number {
  return normalQuantile(1 - alpha / (2 * Math.max(1, count)));
}

/** 1 for each subset whose value of the first index is clear of zero, allowing for how many have its size. */
export function clearSubsets(
  { values, standardErrors, isRough }: Estimate & Pick<Interactions, 'isRough'>,
  subsets: Subsets,
  alpha: number,
): Uint8Array {
  const floor = ROUNDING * largestMagnitude(values.subarray(0, subsets.count));
  const clear = new Uint8Array(subsets.count);
  if (isRough) return clear;
  for (let size = 1; size <= subsets.order; size++) {
    const [start, end] = subsets.starts.subarray(size);
    const errors = clearance(end - start, alpha);
    for (let place = start; place < end; place++)
      clear[place] = Number(Math.abs(values[place]) > Math.max(floor, errors * standardErrors[place]));
  }
  return clear;
}
