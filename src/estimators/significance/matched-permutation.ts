import type { Random } from '../../math/random';
import { range, sum } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import { coxLikelihood } from './likelihoods';
import { type Outcome, observedRows } from './outcome';

export interface MatchedPermutation {
  /** The sum of value times outcome, less its mean over the permutations, in their standard deviations. */
  statistic: number;
  /** Two-sided. */
  pValue: number;
  /** The error that sampling the permutations leaves in `pValue`; 0 if all were tried. */
  standardError: number;
  permutations: number;
  /** Even: of an odd number of rows, one finds no partner. */
  rowsUsed: number;
}

export interface PermutationOptions {
  random: Random;
  checkpoint: () => Promise<void>;
  permutations?: number;
}

const SWAPS_PER_CHECKPOINT = 1e6;

/**
 * Asks what the likelihood-ratio test asks, without a model of the outcome. Rows are paired with their
 * neighbours in the sum of the other players' values, and the tested values are swapped within pairs.
 */
export async function matchedPermutationTest(
  values: ArrayLike<number>[],
  outcome: Outcome,
  tested: number[],
  { random, checkpoint, permutations: most = 9999 }: PermutationOptions,
): Promise<MatchedPermutation> {
  if (!Number.isInteger(most) || most < 1)
    throw new InputError(`Ask for 1 or more permutations, not ${most}.`);
  const observed = observedRows(values, outcome, tested);
  const count = observed.labels.length;
  // Censored times are compared by their log-rank scores: events less those expected by then.
  const scores =
    observed.family === 'cox' ? coxLikelihood(observed)(new Float64Array(count)).slopes : observed.labels;
  const [own, others] = [true, false].map((isTested) => {
    const players = range(values[0].length).filter((player) => tested.includes(player) === isTested);
    return observed.values.map((row) => sum(players.map((player) => row[player])));
  });
  // Shuffling first keeps the file's order from settling ties.
  const sorted = random.shuffle(range(count)).sort((a, b) => others[a] - others[b]);
  // A swap turns the sign of a pair's term.
  const terms = Float64Array.from(range(count >> 1), (pair) => {
    const [a, b] = [sorted[2 * pair], sorted[2 * pair + 1]];
    return (own[a] - own[b]) * (scores[a] - scores[b]);
  }).filter((term) => term !== 0);

  const spread = Math.sqrt(sum(terms.map((term) => term ** 2)));
  const threshold = Math.abs(sum(terms)) - 1e-9 * spread;
  const isExact = 2 ** terms.length <= Math.min(most, 2 ** 30);
  const permutations = isExact ? 2 ** terms.length : most;
  let asExtreme = 0;
  for (let permutation = 0; permutation < permutations; permutation++) {
    let [total, swaps] = [0, permutation];
    for (let pair = 0; pair < terms.length; pair++) {
      if (!isExact && pair % 32 === 0) swaps = random.below(2 ** 32);
      total += terms[pair] * (1 - 2 * ((swaps >>> pair) & 1));
    }
    if (Math.abs(total) >= threshold) asExtreme++;
    if (permutation % Math.ceil(SWAPS_PER_CHECKPOINT / (terms.length + 1)) === 0) await checkpoint();
  }
  // The rows as they are count as one more sample, which keeps the test valid.
  const pValue = isExact ? asExtreme / permutations : (asExtreme + 1) / (permutations + 1);
  return {
    statistic: spread > 0 ? sum(terms) / spread : 0,
    pValue,
    standardError: isExact ? 0 : Math.sqrt((pValue * (1 - pValue)) / permutations),
    permutations,
    rowsUsed: count - (count % 2),
  };
}
