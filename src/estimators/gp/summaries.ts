import { normalCdf } from '../../math/distributions';
import type { Random } from '../../math/random';
import { factorOf, inverseFrom, rowProduct } from '../../math/triangular';
import { largestMagnitude, range } from '../../math/vectors';
import { byMagnitude } from '../../protocol/wording/describe';
import type { Dependency } from '../../protocol/results/gp';
import { deviationsOf } from './stochastic';

/* What can be read from normally distributed attributions. */

const RANK_DRAWS = 4000;
/** The share of all pairs that the dependency graph keeps. */
const EDGE_SHARE = 0.1;
const JITTER = 1e-6;

/** The mean of a normal variable's absolute value. */
export function foldedMean(mean: number, deviation: number): number {
  if (deviation === 0) return Math.abs(mean);
  const ratio = mean / deviation;
  return (
    deviation * Math.sqrt(2 / Math.PI) * Math.exp(-(ratio ** 2) / 2) + mean * (1 - 2 * normalCdf(-ratio))
  );
}

export function chanceOfPositive(mean: number, deviation: number): number {
  return deviation === 0 ? Number(mean > 0) : normalCdf(mean / deviation);
}

/** For each player, its chance of each rank by absolute value. */
export function rankChances(means: number[], covariance: number[][], random: Random): number[][] {
  const ridge = 1e-12 * largestMagnitude(deviationsOf(covariance)) ** 2 || Number.MIN_VALUE;
  const factor = factorOf(Float64Array.from(covariance.flat()), ridge);
  const counts = means.map(() => means.map(() => 0));
  for (let draw = 0; draw < RANK_DRAWS; draw++) {
    const noise = Float64Array.from(means, () => random.normal());
    const values = means.map((mean, player) => mean + rowProduct(factor, player, noise, 0, player + 1));
    byMagnitude(values).forEach((player, rank) => counts[player][rank]++);
  }
  return counts.map((row) => row.map((count) => count / RANK_DRAWS));
}

/** A value that is certain is correlated with nothing else. */
export function correlationsOf(covariance: number[][]): number[][] {
  const deviations = deviationsOf(covariance);
  return covariance.map((row, first) =>
    row.map((entry, second) => {
      const scale = deviations[first] * deviations[second];
      if (first === second) return 1;
      return scale > 0 ? Math.max(-1, Math.min(1, entry / scale)) : 0;
    }),
  );
}

/** The strongest partial correlations: the edges of a Gaussian graphical model. */
export function dependenciesOf(correlations: number[][]): Dependency[] {
  const size = correlations.length;
  const precision = inverseFrom(factorOf(Float64Array.from(correlations.flat()), JITTER));
  const pairs = range(size).flatMap((second) =>
    range(second).map((first): Dependency => {
      const scale = Math.sqrt(precision[first * size + first] * precision[second * size + second]);
      return { features: [first, second], partialCorrelation: -precision[first * size + second] / scale };
    }),
  );
  return byMagnitude(pairs.map(({ partialCorrelation }) => partialCorrelation))
    .slice(0, Math.ceil(EDGE_SHARE * pairs.length))
    .map((at) => pairs[at])
    .filter(({ partialCorrelation }) => partialCorrelation !== 0);
}
