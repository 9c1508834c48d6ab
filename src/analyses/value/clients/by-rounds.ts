import {
  meanValues,
  type Round,
  runFedOwen,
  runPlainAveraging,
} from '../../../estimators/federated/simulate';
import { mapInTurns } from '../../../math/turns';
import { largestMagnitude, mean, range } from '../../../math/vectors';
import { CLIENT_DEFAULTS } from '../../../protocol/options/client';
import type { ValuedClients } from '../../../protocol/results/client-values';
import { DEFAULTS, type Options } from '../../../protocol/options/options';
import { RESULT_VERSION } from '../../../protocol/results/results';
import { countOf, listOf } from '../../../protocol/words';
import type { Job } from '../../job';
import { type Clients, federate } from './federation';
import { overRuns, roundsPlot, valuesPlot } from './plots';
import { appraisalOf } from './valuing';

/** Values the clients that a column names, by simulating federated training on their rows. */
export async function valueByRounds(
  { study, valuation, names, clients, warnings, describeCloseness }: Clients,
  job: Job,
): Promise<ValuedClients> {
  const { validation, wholeValidation, test, task } = valuation;
  const { seed, rounds, perRound, runs, learningRate, ...selecting } = settingsOf(
    study.options,
    names.length,
  );
  const appraisal = appraisalOf(valuation, perRound, CLIENT_DEFAULTS.coalitions, study.options, job);
  await job.checkpoint();
  const { federation, judgeOn } = federate(valuation, clients, learningRate, appraisal.score);
  const hasTest = new Set(test.labels).size > 1;
  const parts = [validation, hasTest ? test : validation, wholeValidation];
  const [judge, tester, whole] = await mapInTurns(parts, job.checkpoint, judgeOn);

  let done = 0;
  const onRound = (): Promise<void> => {
    job.progress(++done, 2 * runs * rounds);
    return job.checkpoint();
  };
  const histories: Round[][] = [];
  const plain: Float64Array[][] = [];
  for (const run of range(runs)) {
    const schedule = { rounds, perRound, seeds: [seed, run], onRound };
    histories.push(await runFedOwen(federation, judge, schedule, { ...appraisal, ...selecting }));
    plain.push(await runPlainAveraging(federation, schedule));
  }

  const pooled = (valuesOf: (round: Round) => Float64Array): ReturnType<typeof overRuns> =>
    overRuns(histories.map((history) => meanValues(history, names.length, valuesOf)));
  const { values, standardErrors, counts } = pooled((round) => round.values);
  const bySlice = appraisal.slices.map((_, slice) =>
    Float64Array.from(pooled((round) => round.bySlice[slice]).values),
  );
  const { rowErrors, byClass } = appraisal.readSlices(bySlice);
  const perClient = (read: (round: Round, seat: number) => number): number[] =>
    names.map((_, client) =>
      mean(
        histories
          .flat()
          .map((round) => (round.clients.includes(client) ? read(round, round.clients.indexOf(client)) : 0)),
      ),
    );
  const unseen = names.filter((_, client) => counts[client] < 2);
  const shared = histories.map((history) => history.map(({ weights }) => weights));

  const closeness = await describeCloseness(whole.outputsOf(shared[0][rounds - 1]));
  const unit = `${appraisal.metric} added in a round`;
  return {
    schemaVersion: RESULT_VERSION,
    analysis: 'value clients',
    warnings: [
      ...warnings,
      ...(unseen.length > 0
        ? [
            `${listOf(unseen, 6)} trained in fewer than two runs, too few to be valued: such a client's error is set to the largest value. Raise --rounds or --exploration.`,
          ]
        : []),
      ...(hasTest
        ? []
        : [
            'The rounds are scored on the rows that chose the weights, which flatters FedOwen. Give others with --test.',
          ]),
    ],
    players: names,
    values,
    standardErrors: standardErrors.map((error, client) =>
      counts[client] < 2 ? largestMagnitude(values) : Math.hypot(error, rowErrors[client]),
    ),
    unit,
    method: appraisal.method,
    averaging: 'weights',
    shares: perClient(({ shares }, seat) => shares[seat]),
    rows: clients.map(({ length }) => length),
    selected: perClient(() => 1),
    byClass,
    plots: [
      await roundsPlot(shared, plain, tester, `${hasTest ? 'test' : 'validation'} ${appraisal.metric}`, job),
      valuesPlot(histories, names, values, `${appraisal.metric} added`),
    ],
    facts: {
      Method: `${appraisal.description} A coalition is worth the validation ${appraisal.metric} of its clients' averaged weights, and a value is the mean over rounds. ± is a 95% interval over validation rows and ${countOf(runs, 'run')}, with seed ${seed}.`,
      'Stand-in':
        `${task === 'regression' ? 'Linear' : 'Softmax'} regression, trained for ${countOf(rounds, 'round')} of one epoch by ${perRound < names.length ? `${perRound} of the` : 'all'} ${countOf(names.length, 'client')}. ${closeness}`.trim(),
      ...valuation.facts,
    },
  };
}

function settingsOf(
  options: Options,
  clientCount: number,
): Record<
  'seed' | 'rounds' | 'perRound' | 'runs' | 'learningRate' | 'exploration' | 'bonus' | 'floor',
  number
> {
  const perRound = Math.min(clientCount, options.clientsPerRound ?? CLIENT_DEFAULTS.perRound);
  return {
    seed: options.seed ?? DEFAULTS.seed,
    perRound,
    rounds: options.clientRounds ?? Math.max(CLIENT_DEFAULTS.rounds, Math.ceil((3 * clientCount) / perRound)),
    runs: options.clientRuns ?? CLIENT_DEFAULTS.runs,
    learningRate: options.clientRate ?? CLIENT_DEFAULTS.learningRate,
    exploration: options.exploration ?? CLIENT_DEFAULTS.exploration,
    bonus: options.selectionBonus ?? CLIENT_DEFAULTS.bonus,
    floor: options.selectionFloor ?? CLIENT_DEFAULTS.floor,
  };
}
