import { errorBounds } from '../../estimators/interactions/bounds';
import { clearSubsets, type Question, type SampledLayer } from '../../estimators/interactions/estimate';
import { defaultSizes } from '../../estimators/interactions/sampled';
import { range } from '../../math/vectors';
import type { InteractionBound, RowInteractions } from '../../protocol/results/interactions';
import type { Measure } from '../../protocol/results/measure';
import { RANK_DEFAULTS } from '../../protocol/options/rank';
import type { Inquiry } from '../explain/inquiry';
import type { Finding } from './finding';

/** Returns a function that writes a finding as a row of the result. All rows share their lists of names. */
export function rowWriter(
  { question, options }: Inquiry,
  asked: Question,
): (finding: Finding) => RowInteractions {
  const { subsets, indices } = asked;
  const { alpha = RANK_DEFAULTS.alpha, coalitionSizes: sizes = defaultSizes(asked), boundError } = options;
  const listed = range(subsets.order).flatMap((below) =>
    combinations(subsets.playerCount, below + 1).map((members) => ({
      place: subsets.placeOf(members),
      features: members.map((player) => question.setup.players[player].name),
    })),
  );

  const boundsOf = (layers: SampledLayer[], error: number): InteractionBound[] =>
    range(subsets.order).map((below) => {
      const bounds = errorBounds(layers, { index: indices[0], order: subsets.order, size: below + 1, sizes });
      return {
        size: below + 1,
        error,
        variance: bounds.variance,
        chebyshev: bounds.chebyshev(error),
        hoeffding: bounds.hoeffding(error),
        drawsNeeded: bounds.drawsFor(error, alpha),
      };
    });

  return ({ row, prediction, baseline, estimate, converged }) => {
    const { values, standardErrors, exact, emptyShare, layers } = estimate;
    const clear = clearSubsets(estimate, subsets, alpha);
    const measured = (at: number): Measure => ({ value: values[at], standardError: standardErrors[at] });
    const othersAt = (place: number): [string, Measure][] =>
      indices.slice(1).map((index, before) => [index, measured((before + 1) * subsets.count + place)]);
    return {
      row,
      prediction,
      baseline,
      exact,
      converged,
      emptyStrata: emptyShare,
      ...(layers && boundError !== undefined && { bounds: boundsOf(layers, boundError) }),
      interactions: listed.map(({ place, features }) => ({
        features,
        ...measured(place),
        clear: clear[place] === 1,
        ...(indices.length > 1 && { others: Object.fromEntries(othersAt(place)) }),
      })),
    };
  };
}

/** In dictionary order. */
function combinations(count: number, size: number, first = 0): number[][] {
  if (size === 0) return [[]];
  return range(count - size + 1 - first).flatMap((skipped) =>
    combinations(count, size - 1, first + skipped + 1).map((rest) => [first + skipped, ...rest]),
  );
}
