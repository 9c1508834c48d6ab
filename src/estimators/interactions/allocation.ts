import { range, sum } from '../../math/vectors';
import { enumerationCost } from '../exact';
import type { SizeDistribution } from './estimate';
import type { Layer } from './layer';

/** With this many players or fewer, the first borders are every coalition. */
export const BORDER_SEATS = 3;
/** A mean and a spread take this many coalitions of a size. */
const FEWEST_DRAWS = 2;

/** The evaluations that sampling takes at least: the first border of each part, and draws of every size. */
export function leastCost(seats: number, partCount: number): number {
  if (seats <= BORDER_SEATS) return partCount * enumerationCost(seats);
  return 2 * seats * partCount + FEWEST_DRAWS * (seats - BORDER_SEATS);
}

/** The chance of each coalition size from 0 to `seats`. The outer two at each end are never sampled. */
function sizeChances(seats: number, sizes: SizeDistribution): number[] {
  const weights = range(seats + 1).map((size) => {
    const side = Math.min(size, seats - size);
    return side < 2 ? 0 : sizes === 'pairs' ? 1 / (side * (side - 1)) : 1;
  });
  const total = sum(weights);
  return weights.map((weight) => weight / total);
}

/**
 * How many coalitions each layer gets. A layer whose share would cover it is enumerated, and what it leaves
 * goes to the others: the paper's borders. No count falls as the budget grows, so a sample can be extended.
 */
export function allocate(layers: Layer[], sizes: SizeDistribution, budget: number): number[] {
  const chances: number[][] = [];
  const weights = layers.map(({ cohort: { seats, parts }, size }) => {
    chances[seats] ??= sizeChances(seats, sizes);
    return parts.length * seats * chances[seats][size];
  });
  // Each layer rounds at a point of its own, so that the total rises by one at a time.
  const countsAt = (rate: number): number[] =>
    layers.map(({ population, sideSize }, at) => {
      if (sideSize < 2) return sideSize * population;
      const share = Math.floor(rate * weights[at] + (at + 1) / (layers.length + 1));
      return Math.min(population, Math.max(FEWEST_DRAWS, share));
    });
  let low = 0;
  let high = budget / weights.reduce((least, weight) => Math.min(least, weight || least), 1);
  for (let step = 0; step < 60; step++) {
    const middle = (low + high) / 2;
    if (sum(countsAt(middle)) <= budget) low = middle;
    else high = middle;
  }
  return countsAt(low);
}
