import { keepVotes, type Votes } from '../../../estimators/rules/votes';
import { type Neighbourhood, voteScores } from '../../../estimators/rules/weshap';
import { makeFolds } from '../../../math/folds';
import { quantile } from '../../../math/quantiles';
import { Random } from '../../../math/random';
import { indexOfLargest } from '../../../math/vectors';
import type { Outcome } from './pipeline';
import type { Workshop } from './pruning';

/** Thresholds from the scores below and above zero, each sorted. A vote without evidence scores zero. */
const THRESHOLDS: ((negative: Float64Array, positive: Float64Array) => number)[] = [
  (negative) => quantile(negative, 0.5) || 0,
  () => 0,
  ...[0, 0.25, 0.5].map(
    (share) => (_: Float64Array, positive: Float64Array) => quantile(positive, share) || 0,
  ),
];

export interface Muting {
  votes: Votes;
  /** Votes that score less are muted. Null if it is best to mute none. */
  threshold: number | null;
  outcome: Outcome;
}

/**
 * WeShap-F mutes single votes. Their scores carry the validation labels, so each threshold is tried with the scores
 * from one half of the validation rows and judged on the other.
 */
export async function mute({ labelling, proxy, pipeline, unchanged, seed, job }: Workshop): Promise<Muting> {
  const { votes, validation } = labelling;
  const mutingsFrom = async (
    neighbourhoods: Neighbourhood[],
  ): Promise<(choice: number) => Omit<Muting, 'outcome'>> => {
    const scores = await voteScores(votes, neighbourhoods, job.checkpoint);
    const sorted = Float64Array.from([...scores.values()].flatMap((row) => [...row.filter(Boolean)])).sort();
    const [negative, positive] = [-1, 1].map((sign) => sorted.filter((score) => score * sign > 0));
    return (choice) => {
      const threshold = THRESHOLDS[choice](negative, positive);
      return {
        threshold,
        votes: keepVotes(votes, (row, rule) => (scores.get(row)?.[rule] ?? 0) >= threshold),
      };
    };
  };

  const gains = THRESHOLDS.map(() => 0);
  for (const { training, heldOut } of makeFolds(
    validation.rows.count,
    2,
    new Random(seed),
    validation.labels,
  )) {
    if (heldOut.length === 0 || training.length === 0) continue;
    const muting = await mutingsFrom(training.map((place) => proxy.choosing[place]));
    for (const choice of gains.keys()) {
      const outcome = await pipeline.fit(muting(choice).votes);
      gains[choice] += outcome.validation(heldOut) - unchanged.validation(heldOut);
    }
  }
  const best = indexOfLargest(gains);
  if (gains[best] <= 0) return { votes, threshold: null, outcome: unchanged };
  const chosen = (await mutingsFrom(proxy.choosing))(best);
  return { ...chosen, outcome: await pipeline.fit(chosen.votes) };
}
