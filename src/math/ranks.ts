/** How many of the sorted numbers lie below `value`, or not above it. */
export function countBelow(sorted: ArrayLike<number>, value: number, inclusive = false): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value || (inclusive && sorted[middle] === value)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The rank of `value` among the sorted numbers, from 1. Ties share their mean rank. */
export function midRank(sorted: ArrayLike<number>, value: number): number {
  return (countBelow(sorted, value) + countBelow(sorted, value, true) + 1) / 2;
}
