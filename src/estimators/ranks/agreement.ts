import { correlation, isConstant } from '../../math/correlation';
import { midRank } from '../../math/ranks';
import { dot, mean, range } from '../../math/vectors';

export interface Agreement {
  meanSquaredError: number;
  meanAbsoluteError: number;
  /** Unset if either explanation gives all players the same value. */
  pearson?: number;
  spearman?: number;
}

/** The `top` players by absolute value. One with a value of zero has no rank, or ties would pass for agreement. */
export function topPlayers(values: ArrayLike<number>, top: number): number[] {
  return range(values.length)
    .filter((player) => values[player] !== 0)
    .sort((a, b) => Math.abs(values[b]) - Math.abs(values[a]))
    .slice(0, top);
}

/** The mean of |A ∩ B| / |A ∪ B| over all pairs of top sets. Undefined without a pair, or if a run is all zeros. */
export function topJaccard(runs: ArrayLike<number>[], top: number): number | undefined {
  const sets = runs.map((values) => topPlayers(values, top));
  if (sets.length < 2 || sets.some((set) => set.length === 0)) return undefined;
  const overlaps = sets.flatMap((first, at) =>
    sets.slice(0, at).map((second) => {
      const shared = first.filter((player) => second.includes(player)).length;
      return shared / (first.length + second.length - shared);
    }),
  );
  return mean(overlaps);
}

/** The mean of `topJaccard` for the top 1 up to the top `top`, which weighs the leading ranks most. */
export function averagedJaccard(runs: ArrayLike<number>[], top: number): number | undefined {
  const overlaps = range(top).flatMap((rank) => topJaccard(runs, rank + 1) ?? []);
  return overlaps.length > 0 ? mean(overlaps) : undefined;
}

/** For two explanations in the same unit. */
export function agreement(first: Float64Array, second: Float64Array): Agreement {
  const gaps = first.map((value, player) => Math.abs(value - second[player]));
  const isFlat = isConstant(first) || isConstant(second);
  return {
    meanSquaredError: dot(gaps, gaps) / gaps.length,
    meanAbsoluteError: mean(gaps),
    pearson: isFlat ? undefined : correlation(first, second),
    spearman: isFlat ? undefined : correlation(ranksOf(first), ranksOf(second)),
  };
}

function ranksOf(values: Float64Array): Float64Array {
  const sorted = values.toSorted();
  return values.map((value) => midRank(sorted, value));
}
