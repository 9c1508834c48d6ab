import { Random } from '../../math/random';
import { norm, range } from '../../math/vectors';
import type { NaturalEffects, Overlap } from '../../protocol/results/drift';
import type { Attribution } from '../../protocol/options/drift';
import type { Measure } from '../../protocol/results/measure';
import { Hybrids } from './hybrids';
import { errorTerms, simultaneousReach } from './intervals';
import { type Account, type Entry, Ledger } from './ledger';
import type { ChangeVector, Problem, Settings } from './problem';
import { pathEntries, type SampledOrders, sampleOrders, shapleyEntries } from './shares';
import type { Statistic } from './statistics';

/** Up to this many mechanisms, all change vectors cost no more than a few orders. */
const MOST_ENUMERATED = 8;
const PAIRS = { least: 3, batch: 6, most: 48 };
/** Sampling orders may visit about this many rows in its regressions. */
const WORK = 6e7;

export interface Request extends Settings {
  attribution: Attribution;
  alpha: number;
  /** How many orders to sample, even where all could be tried. */
  orders?: number;
  /** The mechanisms of the outcome itself, through which the direct effect runs. */
  direct: number[];
  progress: (done: number, total: number) => void;
}

export interface ChangeShares {
  before: number;
  after: number;
  total: Measure;
  /** For each mechanism. */
  shares: Measure[];
  /** How many standard errors the simultaneous intervals reach to each side. */
  reach: number;
  sampled?: SampledOrders;
  natural?: NaturalEffects;
  overlaps: (Overlap | undefined)[];
  leastEffectiveShare: number;
}

/** Shares the change in a statistic out among the mechanisms. */
export async function attributeChange(
  problem: Problem,
  statistic: Statistic,
  request: Request,
): Promise<ChangeShares> {
  const hybrids = new Hybrids(problem, statistic.outputs, request);
  const ledger = new Ledger(hybrids, statistic);
  const all = range(problem.mechanisms.length);
  const accounts = all.map(() => ledger.open());
  const random = new Random(request.seed, 1);

  let sampled: SampledOrders | undefined;
  if (request.attribution === 'path') await ledger.post(pathEntries(all, accounts), request.progress);
  else if (all.length <= MOST_ENUMERATED && request.orders === undefined)
    await ledger.post(shapleyEntries(accounts), request.progress);
  else {
    const pairs = pairsFor(problem, statistic, request);
    sampled = await sampleOrders(ledger, accounts, problem.counts, pairs, random, request.progress);
  }

  const effectOf = (account: Account, orderError = 0): Measure => ({
    value: account.value,
    standardError: Math.hypot(norm(errorTerms(account, problem.counts)), account.doubt, orderError),
  });
  const [old, fresh] = [0, 1].map((sample) => all.map(() => sample));
  const changeTo = async (vector: ChangeVector): Promise<Measure> => {
    const account = ledger.open();
    const entries: Entry[] = [
      { vector, account, coefficient: 1 },
      { vector: old, account, coefficient: -1 },
    ];
    await ledger.post(entries, () => undefined);
    return effectOf(account);
  };
  const direct = all.map((mechanism) => Number(request.direct.includes(mechanism)));
  const natural =
    new Set(direct).size === 2
      ? { direct: await changeTo(direct), indirect: await changeTo(direct.map((sample) => 1 - sample)) }
      : undefined;

  const shares = accounts.map((account, at) => effectOf(account, sampled?.errors[at]));
  const terms = accounts.map((account) => errorTerms(account, problem.counts));
  const errors = shares.map(({ standardError }) => standardError);
  return {
    total: await changeTo(fresh),
    before: ledger.valueAt(old),
    after: ledger.valueAt(fresh),
    shares,
    reach: simultaneousReach(terms, errors, request.alpha, random),
    sampled,
    natural,
    overlaps: hybrids.weights.overlaps,
    leastEffectiveShare: hybrids.weights.leastShare,
  };
}

function pairsFor(
  { mechanisms, rows }: Problem,
  { outputs }: Statistic,
  { orders, folds }: Request,
): { batch: number; most: number } {
  if (orders !== undefined) return { batch: Math.ceil(orders / 2), most: Math.ceil(orders / 2) };
  // A pair has two vectors for each mechanism, and each needs a new regression for about a sixth of them.
  const work = (mechanisms.length ** 2 / 3) * folds * rows.count * outputs.length;
  return { batch: PAIRS.batch, most: Math.max(PAIRS.least, Math.min(PAIRS.most, Math.floor(WORK / work))) };
}
