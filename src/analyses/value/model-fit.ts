import { findColumn } from '../../data/table';
import { rSquared } from '../../math/metrics';
import { indexOfLargest, mean, range } from '../../math/vectors';
import { numberFormat } from '../../protocol/describe';
import type { StandInFit } from '../../protocol/row-values';
import { percent } from '../../protocol/drift-words';
import type { Job } from '../job';
import { readLabels } from '../labels';
import { predictRows } from '../predict';
import type { Setup } from '../setup';
import type { StandIn } from './stand-in';
import type { Valuation } from './valuation';

/** How close the stand-in, fitted on all training rows, is to the model. Undefined if their labels do not correspond. */
export async function fitToModel(
  setup: Setup,
  valuation: Valuation,
  standIn: StandIn,
  job: Job,
): Promise<StandInFit | undefined> {
  const { wholeValidation: judged, training, task } = valuation;
  const theirs = await modelPredictions(setup, valuation, job);
  if (!theirs) return undefined;
  const fit = standIn.learner(judged).fit([]);
  for (let row = 0; row < training.rows.count; row++) {
    fit.add(row);
    if (row % 256 === 0) await job.checkpoint();
  }
  const ours = await fit.predict();
  const { outputs } = standIn.lesson;
  const likeliest = (predictions: Float64Array, row: number): number =>
    indexOfLargest(predictions.subarray(row * outputs, (row + 1) * outputs));
  return {
    agreement:
      task === 'regression'
        ? rSquared(theirs, ours).value
        : mean(
            range(judged.rows.count).map((row) => Number(likeliest(ours, row) === likeliest(theirs, row))),
          ),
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
  const closeness =
    task === 'regression'
      ? `It explains ${percent(agreement)} of the variance in what ${model} predicts for the validation rows`
      : `It predicts the same class as ${model} for ${percent(agreement)} of the validation rows`;
  return `${closeness}. Its ${unit} is ${format(score)}, and the model's ${format(modelScore)}.`;
}

/** For the validation rows, in the order of the valuation's classes. */
async function modelPredictions(
  setup: Setup,
  { wholeValidation: judged, task, target, classes }: Valuation,
  job: Job,
): Promise<Float64Array | undefined> {
  const { model } = setup;
  const labels = readLabels({ model, target: findColumn(judged.table, target) })?.values;
  if (!labels || model.task !== task) return undefined;
  const raw = await predictRows(
    { ...setup, data: setup.encode(judged.table) },
    judged.numbers,
    'output',
    job,
  );
  const width = model.outputs.length;
  const outputs =
    task === 'regression'
      ? [width - 1]
      : range(classes.length).map((label) => labels[judged.numbers[judged.labels.indexOf(label)]]);
  // A class that the model or the validation rows lack has no output.
  return new Float64Array(judged.rows.count * outputs.length).map((_, at) => {
    const output = outputs[at % outputs.length];
    return Number.isInteger(output) ? raw[Math.floor(at / outputs.length) * width + output] : 0;
  });
}
