import { aggregationShares, valueRound } from '../../../estimators/federated/round';
import { type Score, standardErrorOf } from '../../../math/metrics';
import type { ValuedClients } from '../../../protocol/results/client-values';
import { INTERVAL_WIDTH } from '../../../protocol/wording/describe';
import type { Plot } from '../../../protocol/results/plot';
import { RESULT_VERSION } from '../../../protocol/results/results';
import type { Job } from '../../job';
import type { Appraisal } from './valuing';

/** Clients whose models are ready, and the validation rows that judge them. */
interface Entrants {
  players: string[];
  labels: Float64Array;
  averaging: ValuedClients['averaging'];
  /** What is predicted before the round, and by what. */
  before: Float64Array;
  start: string;
  predict: (shares: ArrayLike<number>) => Promise<Float64Array>;
}

export async function valueOneRound(
  { players, labels, averaging, before, start, predict }: Entrants,
  appraisal: Appraisal,
  seed: number,
  job: Job,
): Promise<ValuedClients> {
  const total = appraisal.method === 'exact' ? 2 ** players.length : appraisal.budget;
  let done = 0;
  const score = async (shares: Uint8Array | Float64Array): Promise<Score> => {
    job.progress(Math.min(++done, total), total);
    return appraisal.score(labels, shares.some(Boolean) ? await predict(shares) : before);
  };
  const round = await valueRound(players.length, score, appraisal, [seed]);
  const { rowErrors, byClass } = appraisal.readSlices(round.bySlice);
  const shares = aggregationShares(round);
  const outcomes = [await score(shares.map(() => 0)), await score(shares.map(() => 1)), await score(shares)];
  return {
    schemaVersion: RESULT_VERSION,
    analysis: 'value clients',
    warnings: [],
    players,
    values: [...round.values],
    standardErrors: [...round.standardErrors.map((error, client) => Math.hypot(error, rowErrors[client]))],
    unit: `${appraisal.metric} added`,
    method: appraisal.method,
    averaging,
    shares: [...shares],
    byClass,
    plots: [outcomePlot(outcomes, start, appraisal.metric)],
    facts: {
      Method: `${appraisal.description} A coalition is worth the validation ${appraisal.metric} of its clients' averaged ${averaging}, less that of ${start}. ± is a 95% interval over validation rows${round.exact ? '' : ' and sampling'}, with seed ${seed}.`,
    },
  };
}

function outcomePlot(scores: Score[], start: string, metric: string): Plot {
  const [before, plain, weighted] = scores.map(({ value }) => value.toFixed(3));
  return {
    name: 'round',
    title: 'This round',
    finding: `From ${before} for ${start}, plain averaging reaches ${plain}, and weighting by value ${weighted}. The weights were chosen on these same rows, which flatters them.`,
    axes: ['Model', `validation ${metric}`],
    entries: ['Before', 'Plain averaging', 'Weighted by value'],
    series: [
      {
        name: 'Shared model',
        values: scores.map(({ value }) => value),
        reaches: scores.map((score) => INTERVAL_WIDTH * standardErrorOf(score)),
      },
    ],
  };
}
