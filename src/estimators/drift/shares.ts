import { orderShare } from '../../math/counting';
import { Moments } from '../../math/moments';
import type { Random } from '../../math/random';
import { norm, range, sum } from '../../math/vectors';
import { errorTerms } from './intervals';
import type { Account, Entry, Ledger } from './ledger';
import type { ChangeVector, Problem } from './problem';

/* Three ways to share the change out. Each credits one account for each mechanism. */

/** Orders are sampled until their error is at most this share of the error that the rows leave. */
const TOLERATED_SHARE = 0.5;

type Progress = (done: number, total: number) => void;

/** Mechanisms turn from old to new one after another, and each gets the step that it makes. */
export function pathEntries(order: number[], accounts: Account[]): Entry[] {
  const vectors = vectorsAlong(order);
  return order.flatMap((mechanism, step) => [
    { vector: vectors[step + 1], account: accounts[mechanism], coefficient: 1 },
    { vector: vectors[step], account: accounts[mechanism], coefficient: -1 },
  ]);
}

export function shapleyEntries(accounts: Account[]): Entry[] {
  const count = accounts.length;
  return range(2 ** count).flatMap((bits) => {
    const vector = range(count).map((mechanism) => (bits >> mechanism) & 1);
    const size = sum(vector);
    return accounts.map((account, mechanism) => ({
      vector,
      account,
      coefficient: vector[mechanism]
        ? orderShare(size - 1, count - size)
        : -orderShare(size, count - size - 1),
    }));
  });
}

export interface SampledOrders {
  orders: number;
  /** For each mechanism, from the choice of orders alone. */
  errors: number[];
  converged: boolean;
}

/**
 * Shapley values from random orders, each with its reverse. Such a pair is exact if mechanisms act together
 * only in twos, so few are needed. `pairs` holds the size of a batch, and the most to draw in all.
 */
export async function sampleOrders(
  ledger: Ledger,
  accounts: Account[],
  counts: Problem['counts'],
  pairs: { batch: number; most: number },
  random: Random,
  progress: Progress,
): Promise<SampledOrders> {
  const all = range(accounts.length);
  const moments = new Moments(all.length);
  let [errors, converged] = [all.map(() => 0), false];
  while (!converged && moments.count < pairs.most) {
    const batch = range(Math.min(pairs.batch, pairs.most - moments.count)).map(() => {
      const order = random.shuffle([...all]);
      return [...pathEntries(order, accounts), ...pathEntries(order.toReversed(), accounts)];
    });
    await ledger.post(batch.flat(), progress);
    for (const entries of batch) {
      const shares = new Float64Array(all.length);
      for (const { vector, account, coefficient } of entries)
        shares[accounts.indexOf(account)] += (coefficient * ledger.valueAt(vector)) / 2;
      moments.add(shares);
    }
    const { count } = moments;
    errors = [...moments.standardErrors()];
    const rowErrors = accounts.map((account) => norm(errorTerms(account, counts)) / (2 * count));
    // A mechanism whose error is small beside the others' need not be pinned down further.
    const typical = norm(rowErrors) / Math.sqrt(all.length);
    converged = errors.every((error, at) => error <= TOLERATED_SHARE * Math.max(rowErrors[at], typical));
  }
  const orders = 2 * moments.count;
  for (const account of accounts) {
    account.value /= orders;
    account.doubt /= orders;
    account.scores = account.scores.map((score) => score / orders);
  }
  return { orders, errors, converged };
}

/** From all old to all new. */
function vectorsAlong(order: number[]): ChangeVector[] {
  const vectors = [order.map(() => 0)];
  for (const mechanism of order) vectors.push(vectors[vectors.length - 1].with(mechanism, 1));
  return vectors;
}
