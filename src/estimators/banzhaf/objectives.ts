import { dot } from '../../math/vectors';
import { descending } from '../../protocol/results/ranks';
import { type Curve, meanFall } from '../faithfulness/curves';

/** What Dynamic Banzhaf's probabilities are chosen for. Higher is better. */
export interface Objective {
  /** The gradient, in the values, of a smooth stand-in for the score. The search climbs it. */
  slopes(values: Float64Array): Float64Array;
  /** The order in which to remove the players. */
  order(values: Float64Array): number[];
  /** The true score of that order's deletion curve. It must be linear in the curve, to average over parts. */
  score(curve: Curve): number;
  /** That curve as one that falls by the highest values first, which is what the stand-in imitates. */
  falling(curve: Curve): Curve;
}

export const OBJECTIVES = {
  /** AOPC: removing the highest values first should lower the worth fastest. On probabilities this also lowers IROF. */
  deletion: { slopes: rankWeights, order: descending, score: meanFall, falling: (curve) => curve },
  /** Inserting the highest values first should raise the worth fastest. */
  insertion: {
    slopes: rankWeights,
    order: (values) => descending(values).reverse(),
    score: (curve) => -meanFall(curve.toReversed()),
    falling: (curve) => curve.toReversed().map((worth) => -worth),
  },
} satisfies Record<string, Objective>;

/** The AOPC that the values would have if they were the terms of an additive game. */
export function smoothAopc(values: Float64Array): number {
  return dot(values, rankWeights(values));
}

/** How far the smooth AOPC can be from the true one: twice the additive game's largest error along the curve. */
export function smoothAopcBound(values: Float64Array, curve: Curve): number {
  let removed = 0;
  const errors = descending(values).map(
    (player, step) => curve[0] - curve[step + 1] - (removed += values[player]),
  );
  return Math.max(0, ...errors) - Math.min(0, ...errors);
}

/** The share of a deletion curve's points at which each player is gone. */
function rankWeights(values: Float64Array): Float64Array {
  const weights = new Float64Array(values.length);
  descending(values).forEach(
    (player, rank) => (weights[player] = (values.length - rank) / (values.length + 1)),
  );
  return weights;
}
