import { keepVotes, voteShares, type Votes } from '../../../estimators/rules/votes';
import { weShap } from '../../../estimators/rules/weshap';
import { standardErrorOf } from '../../../math/metrics';
import { Random } from '../../../math/random';
import { indexOfLargest, mean, range } from '../../../math/vectors';
import { INTERVAL_WIDTH } from '../../../protocol/wording/describe';
import type { Plot } from '../../../protocol/results/plot';
import { descending } from '../../../protocol/results/ranks';
import { percent } from '../../../protocol/words';
import type { Job } from '../../job';
import type { Labelling } from './labelling';
import type { Outcome, Pipeline } from './pipeline';
import type { Proxy } from './proxy';

const CURVE_POINTS = 6;

/** What a repair works with. */
export interface Workshop {
  labelling: Labelling;
  proxy: Proxy;
  pipeline: Pipeline;
  unchanged: Outcome;
  seed: number;
  job: Job;
}

export interface Pruning {
  votes: Votes;
  dropped: string[];
  outcome: Outcome;
  plot: Plot;
}

/** WeShap-P keeps the best rules, as many as do best on the validation rows. Other orders are drawn beside it. */
export async function prune({
  labelling,
  proxy,
  pipeline,
  unchanged,
  seed,
  job,
}: Workshop): Promise<Pruning> {
  const { votes, rules, accuracies } = labelling;
  const { means } = await weShap(votes, proxy.choosing, job.checkpoint);
  const { coverage } = voteShares(votes);
  const steps = range(CURVE_POINTS).map((step) => Math.ceil(((step + 1) * rules.length) / CURVE_POINTS));
  const harmless = Math.max(1, means.filter((value) => value >= 0).length);
  // The largest comes first, so that a tie changes least.
  const sizes = [...new Set([...steps, harmless])].sort((a, b) => b - a);
  const orders = {
    'By value': descending(means),
    ...(accuracies.some((share) => share !== null) && {
      'By right less wrong votes': descending(
        accuracies.map((share, rule) => (2 * (share ?? 0.5) - 1) * coverage[rule]),
      ),
    }),
    'In one random order': new Random(seed).shuffle(range(rules.length)),
  };

  const curves: Outcome[][] = [];
  for (const order of Object.values(orders)) {
    const curve = [unchanged];
    for (const size of sizes.slice(1)) curve.push(await pipeline.fit(keepRules(votes, order.slice(0, size))));
    curves.push(curve);
  }
  const best = indexOfLargest(curves[0].map((outcome) => outcome.validation()));
  const names = Object.keys(orders);
  const averages = curves.map(
    (curve, at) => `${percent(mean(curve.map(({ test }) => test.value)))} ${names[at].toLowerCase()}`,
  );
  return {
    votes: keepRules(votes, orders['By value'].slice(0, sizes[best])),
    dropped: orders['By value']
      .slice(sizes[best])
      .reverse()
      .map((rule) => rules[rule]),
    outcome: curves[0][best],
    plot: {
      name: 'ranking',
      title: 'Keeping only the best rules',
      finding: `Along the curve, test accuracy averages ${averages.join(', ')}.`,
      axes: ['rules kept', 'test accuracy'],
      entries: sizes.toReversed(),
      series: curves.map((curve, at) => ({
        name: names[at],
        values: curve.map(({ test }) => test.value).reverse(),
        reaches: curve.map(({ test }) => INTERVAL_WIDTH * standardErrorOf(test)).reverse(),
      })),
    },
  };
}

export function keepRules(votes: Votes, rules: number[]): Votes {
  const kept = new Set(rules);
  return keepVotes(votes, (_, rule) => kept.has(rule));
}
