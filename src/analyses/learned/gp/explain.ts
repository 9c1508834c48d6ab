import type { Embedded } from '../../../estimators/gp/embedding';
import { deviationsOf } from '../../../estimators/gp/stochastic';
import { chanceOfPositive } from '../../../estimators/gp/summaries';
import { pointsOf } from '../../../learn/gp/space';
import { norm } from '../../../math/vectors';
import type { BelievedRow } from '../../../protocol/results/gp';
import { type GpMethod, isGpMethod } from '../../../protocol/options/gp';
import { DRAWN_DEFAULTS } from '../../../protocol/options/options';
import type { ExplainResult } from '../../../protocol/results/results';
import { asPosed, type Inquiry } from '../../explain/inquiry';
import { toResult } from '../../explain/result';
import { marginalRules } from '../../explain/rules/rules';
import type { Job } from '../../job';
import { type Believer, processBeliever } from './believer';
import { fitProcess } from './fit';
import { checkGame } from './game';
import { priorBeliever } from './prior';

export function methodOf({ options: { method } }: Inquiry): GpMethod {
  return isGpMethod(method) ? method : 'gp-shap';
}

export async function explainByGp(
  inquiry: Inquiry,
  rows: number[],
  job: Job,
  onPartial?: (partial: () => ExplainResult) => void,
): Promise<ExplainResult> {
  const believer = await believerFor(inquiry, job);
  const believed: BelievedRow[] = [];
  for (const row of rows) {
    believed.push(await believeRow(inquiry, believer, row, job));
    job.progress(believed.length, rows.length);
    if (believed.length < rows.length) onPartial?.(() => gpResult(inquiry, believer, believed));
  }
  return gpResult(inquiry, believer, believed);
}

export async function believerFor(asked: Inquiry, job: Job): Promise<Believer> {
  const inquiry = asPosed(asked);
  checkGame(inquiry);
  const method = methodOf(inquiry);
  const fitted = await fitProcess(inquiry, job);
  return method === 'shapley-prior'
    ? priorBeliever(inquiry, fitted, job)
    : processBeliever(inquiry, method, fitted, job);
}

export function embedRow(
  { question }: Inquiry,
  believer: Believer,
  row: number,
  job: Job,
): Promise<Embedded> {
  const [point] = pointsOf(believer.fitted.space, question.setup.data.rows([row]));
  return believer.embed(point, job.checkpoint);
}

/** From the players that vary to all of them. */
export function widen({ question }: Inquiry, { fitted }: Believer, values: number[]): number[] {
  const wide = question.setup.players.map(() => 0);
  fitted.space.players.forEach((player, at) => (wide[player] = values[at]));
  return wide;
}

export async function believeRow(
  inquiry: Inquiry,
  believer: Believer,
  row: number,
  job: Job,
): Promise<BelievedRow> {
  const belief = await believer.believe(await embedRow(inquiry, believer, row, job), job.checkpoint);
  const wide = (values: number[]): number[] => widen(inquiry, believer, values);
  const covariance = inquiry.question.setup.players.map(() => wide(belief.values.map(() => 0)));
  believer.fitted.space.players.forEach((player, first) => {
    covariance[player] = wide(
      belief.process[first].map((entry, second) => entry + belief.sampling[first][second]),
    );
  });
  const values = wide(belief.values);
  const standardErrors = deviationsOf(covariance);
  const samplingErrors = wide(deviationsOf(belief.sampling));
  return {
    row,
    prediction: belief.prediction,
    baseline: believer.baseline,
    values,
    standardErrors,
    exact: false,
    converged: norm(samplingErrors) <= (inquiry.options.tolerance ?? DRAWN_DEFAULTS.tolerance) * norm(values),
    ...(!believer.isAdditive && { additive: false }),
    belief: {
      positive: values.map((value, player) => chanceOfPositive(value, standardErrors[player])),
      processErrors: wide(deviationsOf(belief.process)),
      samplingErrors,
      covariance,
    },
  };
}

export function gpResult(inquiry: Inquiry, believer: Believer, rows: BelievedRow[]): ExplainResult {
  const { question, game, options } = inquiry;
  const { fitted, standIns } = believer;
  const method = methodOf(inquiry);
  const notes = [
    game === 'marginal' &&
      options.pinned === false &&
      'Marginal values are exact, so there is nothing to unpin.',
    inquiry.attributions !== undefined &&
      method !== 'shapley-prior' &&
      'Only the method "shapley-prior" reads earlier attributions.',
  ];
  // The process plays its own game, whatever sampler the inquiry has.
  const result = toResult(
    { ...inquiry, rules: marginalRules(question) },
    {
      method,
      rows,
      sent: question.background.count + fitted.sent + believer.sent,
      fewestBackgroundUsed: Infinity,
      standIns,
      warnings: [
        ...(method === 'shapley-prior' ? [] : fitted.warnings),
        ...notes.filter((note) => note !== false),
      ],
    },
  );
  const isLogOdds = fitted.targets.isLogistic && method !== 'shapley-prior';
  return { ...result, ...(isLogOdds && { unit: 'log-odds' }) };
}
