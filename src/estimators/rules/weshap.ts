/*
 * WeShap: exact Shapley values of labelling rules in a proxy game. A training row's class chances are the shares of
 * its votes, a validation row averages those of its neighbours, and the worth is the chance of the true label.
 */
import { Moments } from '../../math/moments';
import { ABSTAINS, tally, type Votes, votesOn } from './votes';

/** A validation row, with the training rows that predict it. */
export interface Neighbourhood {
  label: number;
  rows: number[];
  /** They add up to 1. */
  weights: number[];
}

/** The Shapley value of one vote for the label and of one against it, in closed form. */
export function voteWorths(right: number, wrong: number, classCount: number): [number, number] {
  const all = right + wrong;
  let harmonic = 0;
  for (let term = 2; term <= all; term++) harmonic += 1 / term;
  const contest = all > 1 ? harmonic / (all * (all - 1)) : 0;
  return [(1 - 1 / classCount) / all + wrong * contest, -1 / (classCount * all) - right * contest];
}

/** What each rule's vote on each neighbour adds to the chance of the label. */
export function neighbourScores(votes: Votes, { label, rows, weights }: Neighbourhood): Float64Array[] {
  return rows.map((row, place) => {
    const cast = votesOn(votes, row);
    const { counts, total } = tally(votes, row);
    const [right, wrong] = voteWorths(counts[label], total - counts[label], votes.classCount);
    return Float64Array.from(cast, (vote) =>
      vote === ABSTAINS ? 0 : weights[place] * (vote === label ? right : wrong),
    );
  });
}

/** The rules' values for one validation row. */
export function valuesFor(votes: Votes, neighbourhood: Neighbourhood): Float64Array {
  const values = new Float64Array(votes.ruleCount);
  for (const scores of neighbourScores(votes, neighbourhood))
    scores.forEach((score, rule) => (values[rule] += score));
  return values;
}

/** The means are the rules' values, and the variances are those among validation rows. */
export async function weShap(
  votes: Votes,
  neighbourhoods: Neighbourhood[],
  checkpoint: () => Promise<void>,
): Promise<Moments> {
  const moments = new Moments(votes.ruleCount);
  for (const neighbourhood of neighbourhoods) {
    moments.add(valuesFor(votes, neighbourhood));
    if (moments.count % 256 === 0) await checkpoint();
  }
  return moments;
}

/** Each rule's value, split among the training rows. Rows that are nobody's neighbour have no entry. */
export async function voteScores(
  votes: Votes,
  neighbourhoods: Neighbourhood[],
  checkpoint: () => Promise<void>,
): Promise<Map<number, Float64Array>> {
  const totals = new Map<number, Float64Array>();
  for (const [index, neighbourhood] of neighbourhoods.entries()) {
    neighbourScores(votes, neighbourhood).forEach((scores, place) => {
      const row = neighbourhood.rows[place];
      const total = totals.get(row) ?? new Float64Array(votes.ruleCount);
      scores.forEach((score, rule) => (total[rule] += score / neighbourhoods.length));
      totals.set(row, total);
    });
    if (index % 256 === 0) await checkpoint();
  }
  return totals;
}

/** The proxy's class chances, for each validation row in turn. */
export function proxyChances(votes: Votes, neighbourhoods: Neighbourhood[]): Float64Array {
  const { classCount } = votes;
  const chances = new Float64Array(neighbourhoods.length * classCount);
  neighbourhoods.forEach(({ rows, weights }, index) =>
    rows.forEach((row, place) => {
      const { counts, total } = tally(votes, row);
      counts.forEach((count, label) => {
        chances[index * classCount + label] += weights[place] * (total > 0 ? count / total : 1 / classCount);
      });
    }),
  );
  return chances;
}
