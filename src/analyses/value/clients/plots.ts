import { blend } from '../../../estimators/federated/local';
import type { Judge, Round } from '../../../estimators/federated/simulate';
import { difference, meanScore, type Score, standardErrorOf } from '../../../math/metrics';
import { mapInTurns } from '../../../math/turns';
import { mean, range } from '../../../math/vectors';
import { INTERVAL_WIDTH, numberFormat } from '../../../protocol/wording/describe';
import type { Plot, Series } from '../../../protocol/results/plot';
import { descending } from '../../../protocol/results/ranks';
import type { Job } from '../../job';

/** More lines than this cannot be told apart. */
const MOST_LINES = 5;

/** For each entry, the mean over the runs that have it (not NaN), and how many those are. With none it is 0. */
export function overRuns(
  runs: ArrayLike<number>[],
): Record<'values' | 'standardErrors' | 'counts', number[]> {
  const present = range(runs[0].length).map((at) =>
    Float64Array.from(runs, (run) => run[at]).filter((value) => !Number.isNaN(value)),
  );
  return {
    values: present.map((own) => mean(own) || 0),
    standardErrors: present.map((own) => (own.length > 1 ? standardErrorOf(meanScore(own)) : 0)),
    counts: present.map(({ length }) => length),
  };
}

/** The shared model's score after each round. Each argument holds, for each run, the weights after each round. */
export async function roundsPlot(
  valued: Float64Array[][],
  plain: Float64Array[][],
  judge: Judge,
  unit: string,
  job: Job,
): Promise<Plot> {
  const scoreOf = (weights: Float64Array): Score => judge.score(judge.outputsOf(weights));
  const seriesOf = async (name: string, runs: Float64Array[][]): Promise<Series> => {
    const { values, standardErrors } = overRuns(
      await mapInTurns(runs, job.checkpoint, (run) => run.map((weights) => scoreOf(weights).value)),
    );
    return { name, values, reaches: standardErrors.map((error) => INTERVAL_WIDTH * error) };
  };
  const series = [await seriesOf('Weighted by value', valued), await seriesOf('Plain averaging', plain)];
  const last = valued[0].length - 1;
  const leads = valued.map((run, at) => difference(scoreOf(run[last]), scoreOf(plain[at][last])));
  const overSeeds = meanScore(Float64Array.from(leads, ({ value }) => value));
  const influence = blend(
    leads.map((lead) => lead.influence),
    leads.map(() => 1),
  );
  const reach =
    INTERVAL_WIDTH * Math.hypot(standardErrorOf(overSeeds), standardErrorOf({ ...overSeeds, influence }));
  const verdict =
    Math.abs(overSeeds.value) <= reach ? 'no clear difference' : overSeeds.value > 0 ? 'a gain' : 'a loss';
  const format = numberFormat(0.5);
  const [ours, theirs] = series.map(({ values }) => format(values[last] ?? NaN));
  return {
    name: 'rounds',
    title: 'Round by round',
    finding: `Selecting and weighting clients by value ends at ${ours}, and plain averaging at ${theirs}: ${verdict} (${format(overSeeds.value, true)} ± ${format(reach)}).`,
    axes: ['round', unit],
    entries: range(last + 1).map((round) => round + 1),
    series,
  };
}

/** What the best and the worst clients were worth in each round. */
export function valuesPlot(histories: Round[][], names: string[], values: number[], unit: string): Plot {
  const order = descending(values);
  const shown = order.length > MOST_LINES ? [...order.slice(0, 2), ...order.slice(2 - MOST_LINES)] : order;
  const series = shown.map((client) => {
    const runs = overRuns(
      histories.map((history) => history.map((round) => round.values[round.clients.indexOf(client)] ?? NaN)),
    );
    return {
      name: names[client],
      values: runs.values.map((value, round) => (runs.counts[round] > 0 ? value : null)),
    };
  });
  return {
    name: 'round-values',
    title: 'Values in each round',
    finding: `${shown.length < order.length ? 'The two best and the three worst clients' : 'Each client'}, as a mean over the runs.`,
    axes: ['round', unit],
    entries: histories[0].map((_, round) => round + 1),
    series,
  };
}
