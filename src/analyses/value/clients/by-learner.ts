import { blend } from '../../../estimators/federated/local';
import { blindGuess, pickExamples } from '../../../learn/learners/learner';
import { range } from '../../../math/vectors';
import { CLIENT_DEFAULTS } from '../../../protocol/options/client';
import type { ValuedClients } from '../../../protocol/results/client-values';
import { DEFAULTS } from '../../../protocol/options/options';
import type { Job } from '../../job';
import { chooseStandIn } from '../stand-in';
import type { Clients } from './federation';
import { valueOneRound } from './one-round';
import { appraisalOf } from './valuing';

/** Each client fits a learner to its own rows. Trees and neighbours have no weights, so predictions are averaged. */
export async function valueByLearner(
  { study: { options }, valuation, names, clients, warnings, describeCloseness }: Clients,
  job: Job,
): Promise<ValuedClients> {
  const { training, wholeValidation: validation } = valuation;
  const whole = { ...valuation, validation };
  const { clientLearner: learner, neighbours, seed = DEFAULTS.seed } = options;
  const standIn = chooseStandIn(whole, { learner, neighbours }, job);
  const appraisal = appraisalOf(whole, names.length, CLIENT_DEFAULTS.modelCoalitions, options, job);
  const predictions: Float64Array[] = [];
  for (const rows of clients) {
    job.progress(predictions.length, clients.length);
    const fit = standIn.learner(validation, pickExamples(training, rows)).fit(range(rows.length));
    predictions.push(await fit.predict());
    await job.checkpoint();
  }
  const entrants = {
    players: names,
    labels: validation.labels,
    averaging: 'predictions' as const,
    before: blindGuess(standIn.lesson),
    start: 'a blind guess',
    predict: (shares: ArrayLike<number>) => Promise.resolve(blend(predictions, shares)),
  };
  const round = await valueOneRound(entrants, appraisal, seed, job);
  const closeness = await describeCloseness(blend(predictions, round.shares));
  return {
    ...round,
    warnings,
    rows: clients.map(({ length }) => length),
    facts: {
      ...round.facts,
      'Stand-in':
        `The weighted mean of ${standIn.title}, which each client fits to its own rows. ${closeness}`.trim(),
      Training: valuation.facts.Training,
      Validation: valuation.facts.Validation,
    },
  };
}
