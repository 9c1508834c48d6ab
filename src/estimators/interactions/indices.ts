import { binomial } from '../../math/counting';
import { range, sum } from '../../math/vectors';
import type { InteractionIndex } from '../../protocol/options/interaction';

/**
 * Every index of a subset is a weighted sum of its discrete derivatives, taken beside coalitions of the
 * other players. This gives the total weight of the coalitions of each size, from 0 to `others`. The weights
 * sum to 1. Below the top `order`, those of k-SII and FSI have both signs.
 */
export function sizeWeights(
  index: InteractionIndex,
  order: number,
  size: number,
  others: number,
): Float64Array {
  const weigh = (weightOf: (present: number) => number): Float64Array =>
    Float64Array.from(range(others + 1), weightOf);
  switch (index) {
    case 'sii':
      return weigh(() => 1 / (others + 1));
    case 'k-sii':
      return weigh(aggregatedWeight(order - size, others));
    case 'sti':
      return weigh((present) =>
        size < order ? Number(present === 0) : betaBinomial(present, others, 1, size),
      );
    case 'fsi':
      return weigh((present) => faithfulWeight(order, size, present, others));
    case 'banzhaf': {
      // In logarithms, because 2^-others is zero in floating point for a wide model.
      let logarithm = -others * Math.LN2;
      return weigh((present) =>
        Math.exp(present === 0 ? logarithm : (logarithm += Math.log((others - present + 1) / present))),
      );
    }
  }
}

/** The chance of `present` among `others` if each joins with one chance, drawn from Beta(alpha, beta). */
function betaBinomial(present: number, others: number, alpha: number, beta: number): number {
  const ways = binomial(present + alpha - 1, present) * binomial(others - present + beta - 1, beta - 1);
  return ways / binomial(others + alpha + beta - 1, others);
}

/**
 * Tsai, Yeh and Ravikumar give FSI as a sum of Moebius coefficients. Its weights are the moments of a signed
 * mixture of Beta distributions, so the lower orders need no regression either.
 */
function faithfulWeight(order: number, size: number, present: number, others: number): number {
  const gap = order - size;
  const terms = range(gap + 1).map((step) => {
    const mass = ((-1) ** (gap - step) * binomial(gap, step)) / (order - step);
    return mass * betaBinomial(present, others, order - step, size + step);
  });
  return size * binomial(order, size) * sum(terms);
}

/**
 * k-SII adds to a subset's SII those of its supersets with up to `gap` more members, times Bernoulli numbers.
 * Their sum telescopes to the smallest and largest coalitions, so the supersets' noise need not enter.
 */
function aggregatedWeight(gap: number, others: number): (present: number) => number {
  const factors = bernoulliNumbers(Math.min(gap, others)).map(
    (bernoulli, extra) => (bernoulli * binomial(others, extra)) / (others - extra + 1),
  );
  const signedWays = (extra: number, present: number): number =>
    sum(
      range(Math.min(extra, others - present) + 1).map((absent) =>
        extra - absent <= present ? (-1) ** absent * binomial(extra, absent) : 0,
      ),
    );
  return (present) => sum(factors.map((factor, extra) => factor * signedWays(extra, present)));
}

/** 1, -1/2, 1/6, 0, ... up to the one numbered `last`. */
function bernoulliNumbers(last: number): number[] {
  const numbers = [1];
  for (let next = 1; next <= last; next++) {
    const earlier = sum(numbers.map((number, at) => binomial(next + 1, at) * number));
    numbers.push(next > 1 && next % 2 === 1 ? 0 : -earlier / (next + 1));
  }
  return numbers;
}
