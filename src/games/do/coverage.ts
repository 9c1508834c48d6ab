import { binomial } from '../../math/counting';
import { range, sum } from '../../math/vectors';

/** The log of the chance that `permutations` random orders all miss one of `ways` coalitions of a size. */
function logMissed(ways: number, permutations: number): number {
  return permutations === 0 ? 0 : permutations * Math.log1p(-1 / ways);
}

/** The expected share of all coalitions that so many random orders meet (Eq. 7). */
export function coverage(playerCount: number, permutations: number): number {
  const met = range(playerCount + 1).map((size) => {
    const ways = binomial(playerCount, size);
    return ways === Infinity ? permutations : -ways * Math.expm1(logMissed(ways, permutations));
  });
  return sum(met) / 2 ** playerCount;
}

/** The fewest orders that are expected to meet `share` of all coalitions. Infinity if too many to count. */
export function permutationsToCover(playerCount: number, share: number): number {
  let [low, high] = [0, Number.MAX_SAFE_INTEGER];
  if ((share >= 1 && playerCount > 1) || coverage(playerCount, high) < share) return Infinity;
  while (low < high) {
    const middle = low + Math.floor((high - low) / 2);
    if (coverage(playerCount, middle) >= share) high = middle;
    else low = middle + 1;
  }
  return low;
}
