import { findColumn, type Table } from '../../data/table';
import { accuracy, crossEntropies, squaredErrors } from '../../math/metrics';
import { range } from '../../math/vectors';
import { quantityName } from '../../protocol/wording/describe';
import type { DriftOutcome } from '../../protocol/options/drift';
import { InputError } from '../../protocol/errors';
import type { Scale, Study } from '../../protocol/options/options';
import { listOf, quote } from '../../protocol/words';
import { checkFinite } from '../setup/finite';
import { type Job, withoutProgress } from '../job';
import { readLabels } from '../setup/labels';
import { predictRows } from '../predict/predict';
import { checkScale, chooseOutput, findClass, outputNames } from '../setup/quantity';
import type { Setup } from '../setup/setup';
import { readTarget } from '../setup/table-features';

/** The number whose change is explained. */
export interface Outcome {
  /** For each table, one for each row. A row that has none is left out. */
  values: Float64Array[];
  /** Such as `predicted price`. */
  name: string;
  /** What its mean is called, if not `mean` and its name. */
  meanName?: string;
  warnings: string[];
}

/** `setups` holds the model on the old and on the new table. */
export async function readOutcome(
  kind: DriftOutcome,
  study: Study,
  tables: Table[],
  setups: Setup[] | undefined,
  job: Job,
): Promise<Outcome> {
  if (kind === 'label') return labelOutcome(study, tables);
  if (!setups)
    throw new InputError(`The ${kind} needs a model. Give --model, or choose the label as the outcome.`);
  return kind === 'loss' ? lossOutcome(study, setups, job) : predictionOutcome(study, setups, job);
}

function labelOutcome({ target, task, options }: Study, tables: Table[]): Outcome {
  if (target === undefined)
    throw new InputError(
      'The outcome is the label, but no target is named. Name its column with --target, or give --model to explain predictions.',
    );
  const { values, levels } = readTarget(tables, target, task);
  if (!levels) {
    if (options.class === undefined) return { values, name: target, warnings: [] };
    throw new InputError(
      `Column ${quote(target)} holds numbers, so it has no class ${quote(options.class)}. Leave the class out, or set the task to classification.`,
    );
  }
  const chosen = options.class === undefined ? levels.length - 1 : findClass(levels, options.class);
  if (chosen < 0)
    throw new InputError(
      `Column ${quote(target)} has no class ${quote(options.class ?? '')}. Choose one of ${listOf(levels)}.`,
    );
  return {
    values: values.map((run) => run.map((label) => (Number.isNaN(label) ? NaN : Number(label === chosen)))),
    name: `indicator of ${target} = ${levels[chosen]}`,
    meanName: `share of rows with ${target} = ${levels[chosen]}`,
    warnings: [],
  };
}

async function predictionOutcome({ options, target }: Study, setups: Setup[], job: Job): Promise<Outcome> {
  const { model } = setups[0];
  const { scale = 'output' } = options;
  checkScale(model, scale);
  const output = chooseOutput(model, options.class);
  const values: Float64Array[] = [];
  for (const setup of setups) values.push(oneOutput(await predictAll(setup, scale, job), setup, output));
  const { unit, warnings } = model.scorer({ output, scale });
  const chosen = model.outputs.length > 1 ? model.outputs[output] : undefined;
  return { values, name: quantityName({ unit, class: chosen, ...outputNames(model) }, target), warnings };
}

async function lossOutcome({ options, target }: Study, setups: Setup[], job: Job): Promise<Outcome> {
  if (target === undefined) throw new InputError('The loss needs labels. Name their column with --target.');
  const { model } = setups[0];
  const isClassifier = model.task === 'classification';
  const choices = isClassifier ? ['cross-entropy', 'squared-error', 'accuracy'] : ['squared-error'];
  const { metric: wanted = choices[0] } = options;
  const metric = choices.includes(wanted) ? wanted : choices[0];
  const warnings =
    metric === wanted
      ? []
      : [`Drift needs a loss for each row of ${model.name}, so it uses ${metric} and not ${wanted}.`];

  const values: Float64Array[] = [];
  for (const setup of setups) {
    const { table } = setup.data;
    const labels = readLabels({ model, target: findColumn(table, target) });
    if (!labels)
      throw new InputError(
        `${table.name} has no column ${quote(target)} with labels that ${model.name} predicts. Check --target, or choose the prediction as the outcome.`,
      );
    if (labels.note) warnings.push(labels.note);
    const all = await predictAll(setup, 'output', job);
    const predictions = isClassifier ? all : oneOutput(all, setup, chooseOutput(model, options.class));
    const losses = lossesOf(metric, labels.values, predictions);
    values.push(losses.map((loss, row) => (Number.isNaN(labels.values[row]) ? NaN : loss)));
  }
  if (metric === 'accuracy')
    return { values, name: 'indicator of a right prediction', meanName: metric, warnings };
  return { values, name: metric === 'squared-error' ? 'squared error' : metric, warnings };
}

function lossesOf(metric: string, labels: Float64Array, predictions: Float64Array): Float64Array {
  if (metric !== 'accuracy')
    return (metric === 'cross-entropy' ? crossEntropies : squaredErrors)(labels, predictions);
  const { value, influence } = accuracy(labels, predictions);
  return influence.map((term) => Math.round(value + term));
}

async function predictAll(setup: Setup, scale: Scale, job: Job): Promise<Float64Array> {
  const rows = range(setup.data.table.rowCount);
  const outputs = await predictRows(setup, rows, scale, withoutProgress(job));
  return checkFinite(outputs, setup.model, setup.data, rows);
}

function oneOutput(outputs: Float64Array, { model, data }: Setup, output: number): Float64Array {
  return new Float64Array(data.table.rowCount).map((_, row) => outputs[row * model.outputs.length + output]);
}
