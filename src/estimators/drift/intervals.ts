import { quantile } from '../../math/quantiles';
import type { Random } from '../../math/random';
import { factorOf, rowProduct } from '../../math/triangular';
import { dot, mean, range } from '../../math/vectors';
import type { Account } from './ledger';
import { inSample, type Problem } from './problem';

const DRAWS = 4000;
/** A small alpha needs more draws, so that this many lie beyond its quantile. */
const TAIL_DRAWS = 50;
const MOST_DRAWS = 200_000;

/** Each row's term in the estimate's error, scaled so that their squares add up to its variance. */
export function errorTerms({ scores }: Account, counts: Problem['counts']): Float64Array {
  const terms = scores.slice();
  counts.forEach((count, sample) => {
    const own = inSample(terms, counts, sample);
    const centre = mean(own);
    const scale = 1 / Math.sqrt(count * (count - 1));
    for (let row = 0; row < count; row++) own[row] = (own[row] - centre) * scale;
  });
  return terms;
}

/**
 * How many standard errors the intervals must reach for all to hold together, by the multiplier bootstrap of the
 * largest error. With one normal multiplier for each row, shared by all estimates, a draw is normal with the
 * covariance of the terms. Drawing from that is the same bootstrap, at a cost that does not grow with the rows.
 * Whatever `standardErrors` hold beyond the terms is drawn independently.
 */
export function simultaneousReach(
  terms: Float64Array[],
  standardErrors: number[],
  alpha: number,
  random: Random,
): number {
  const varying = range(terms.length).filter((at) => standardErrors[at] > 0);
  const size = varying.length;
  const correlations = new Float64Array(size * size).fill(1);
  varying.forEach((first, row) =>
    varying.slice(0, row).forEach((second, column) => {
      const covariance = dot(terms[first], terms[second]);
      correlations[row * size + column] = covariance / (standardErrors[first] * standardErrors[second]);
    }),
  );
  const factor = factorOf(correlations, 1e-9);
  const noise = new Float64Array(size);
  const largest = new Float64Array(Math.min(MOST_DRAWS, Math.max(DRAWS, Math.ceil(TAIL_DRAWS / alpha))));
  for (let draw = 0; draw < largest.length; draw++) {
    for (let row = 0; row < size; row++) {
      noise[row] = random.normal();
      largest[draw] = Math.max(largest[draw], Math.abs(rowProduct(factor, row, noise, 0, row + 1)));
    }
  }
  return quantile(largest.sort(), 1 - alpha);
}
