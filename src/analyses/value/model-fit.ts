import { numberFormat } from '../../protocol/wording/describe';
import type { StandInFit } from '../../protocol/results/row-values';
import type { Job } from '../job';
import type { Setup } from '../setup/setup';
import { agreementOf, describeAgreement, labelsForModel, ownPredictions } from './own-predictions';
import type { StandIn } from './stand-in';
import type { Valuation } from './valuation';

/** How close the stand-in, fitted on all training rows, is to the model. Undefined if their labels do not correspond. */
export async function fitToModel(
  setup: Setup,
  valuation: Valuation,
  standIn: StandIn,
  job: Job,
): Promise<StandInFit | undefined> {
  const { wholeValidation: judged, training } = valuation;
  if (!labelsForModel(setup, valuation, judged.table)) return undefined;
  const theirs = await ownPredictions(setup, valuation, judged, job);
  const fit = standIn.learner(judged).fit([]);
  for (let row = 0; row < training.rows.count; row++) {
    fit.add(row);
    if (row % 256 === 0) await job.checkpoint();
  }
  const ours = await fit.predict();
  return {
    agreement: agreementOf(theirs, ours, judged.rows.count),
    score: standIn.score(judged, ours).value,
    modelScore: standIn.score(judged, theirs).value,
  };
}

export function describeFit(
  { agreement, score, modelScore }: StandInFit,
  { task }: Valuation,
  { unit }: StandIn,
  model: string,
): string {
  const format = numberFormat(Math.max(Math.abs(score), Math.abs(modelScore)));
  return `${describeAgreement(model, agreement, task)} Its ${unit} is ${format(score)}, and the model's ${format(modelScore)}.`;
}
