import { binomial } from '../../math/counting';
import { range, sum } from '../../math/vectors';
import type { InteractionIndex } from '../../protocol/options/interaction';
import type { SampledLayer, SizeDistribution } from './estimate';
import { sizeWeights } from './indices';

/** The paper's guarantees for the value of any one subset of some size. They assume a warm-up. */
export interface ErrorBounds {
  /** The most that the variance, and so the mean squared error, can be (Theorem 4.2, Corollary 4.3). */
  variance: number;
  /** The most that the chance of an error of `error` or more can be, by variances (Corollary 4.4). */
  chebyshev(error: number): number;
  /** The same by ranges (Theorem 4.5). */
  hoeffding(error: number): number;
  /** The draws that make Chebyshev's chance of such an error at most `chance`. */
  drawsFor(error: number, chance: number): number;
}

export interface BoundedValue {
  index: InteractionIndex;
  order: number;
  size: number;
  sizes: SizeDistribution;
}

/** No stratum takes more draws than this, on average, to get a coalition: the paper's gamma. */
export function drawsPerCoalition(seats: number, size: number, sizes: SizeDistribution): number {
  return sizes === 'pairs' && size <= 2
    ? 2 * (seats - 1) ** 2
    : seats ** (size - 1) * (seats - size + 1) ** 2;
}

/** They hold if no stratum's variance or range exceeds its layer's. Those of a sample only estimate that. */
export function errorBounds(
  layers: SampledLayer[],
  { index, order, size, sizes }: BoundedValue,
): ErrorBounds {
  const seatCounts = [...new Set(layers.map(({ seats }) => seats))].filter((seats) => seats >= size);
  const cohorts = seatCounts.map((seats) => {
    const own = layers.filter((layer) => layer.seats === seats);
    const weights = sizeWeights(index, order, size, seats - size);
    const strata = own.flatMap((layer) =>
      range(size + 1).map((inside) => ({
        layer,
        copies: binomial(size, inside),
        weight: Math.abs(weights[layer.size - inside] ?? 0),
      })),
    );
    return {
      strata: strata.filter(({ weight }) => weight > 0),
      draws: sum(own.map(({ draws }) => draws)),
      gamma: drawsPerCoalition(seats, size, sizes),
    };
  });

  const variance = sum(
    cohorts.flatMap(({ strata, draws, gamma }) =>
      strata.map(
        ({ layer, copies, weight }) =>
          (gamma / draws) * copies * (layer.weight * weight) ** 2 * layer.variance,
      ),
    ),
  );
  // A mean of cohorts errs by so much only if one of them does.
  const chances = (error: number): number[] =>
    cohorts.flatMap(({ strata, draws, gamma }) => {
      const ranges = sum(strata.map(({ layer, copies }) => copies * layer.range));
      const few = Math.floor(draws / (2 * gamma));
      return strata.map(({ copies, weight }) => {
        const rate = 2 * (error / (weight * ranges)) ** 2;
        if (ranges === 0) return 0;
        return (
          copies * (Math.exp(-draws / (2 * gamma ** 2)) + (2 * Math.exp(-rate * few)) / Math.expm1(rate))
        );
      });
    });
  return {
    variance,
    chebyshev: (error) => Math.min(1, variance / error ** 2),
    hoeffding: (error) => Math.min(1, sum(chances(error))),
    drawsFor: (error, chance) =>
      Math.ceil((sum(cohorts.map(({ draws }) => draws)) * variance) / (chance * error ** 2)),
  };
}
