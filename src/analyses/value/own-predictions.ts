import { findColumn, type Table } from '../../data/table';
import { rSquared } from '../../math/metrics';
import { indexOfLargest, range } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import type { Task } from '../../protocol/study/sources';
import { listOf, percent, quote } from '../../protocol/words';
import { checkFinite } from '../setup/finite';
import { type Job, withoutProgress } from '../job';
import { readLabels } from '../setup/labels';
import { predictRows } from '../predict/predict';
import { findClass } from '../setup/quantity';
import type { Setup } from '../setup/setup';
import type { Part, Valuation } from './valuation';

type Labelled = Pick<Valuation, 'task' | 'classes' | 'target'>;

/** The labels of a table as the model numbers them. Undefined if it predicts something else. */
export function labelsForModel(
  { model }: Setup,
  { task, target }: Labelled,
  table: Table,
): Float64Array | undefined {
  return model.task === task ? readLabels({ model, target: findColumn(table, target) })?.values : undefined;
}

/** What a user's model predicts for some rows, with its classes in the valuation's order. */
export async function ownPredictions(
  setup: Setup,
  labelled: Labelled,
  { table, numbers, labels }: Pick<Part, 'table' | 'numbers' | 'labels'>,
  job: Job,
): Promise<Float64Array> {
  const { model } = setup;
  const { task, classes, target } = labelled;
  const own = labelsForModel(setup, labelled, table);
  if (!own) {
    const predicted = model.task === 'regression' ? 'a number' : listOf(model.outputs, 4);
    throw new InputError(
      `${model.name} predicts ${predicted}, which does not fit ${quote(target)} of ${table.name}. Check --target and --task.`,
    );
  }
  const width = model.outputs.length;
  const outputs = task === 'regression' ? [width - 1] : classes.map((name) => findClass(model.outputs, name));
  if (task === 'classification') numbers.forEach((row, at) => (outputs[labels[at]] = own[row]));
  const data = setup.encode(table);
  const quiet = withoutProgress(job);
  const predictions = checkFinite(
    await predictRows({ ...setup, data }, numbers, 'output', quiet),
    model,
    data,
    numbers,
  );
  return Float64Array.from(
    numbers.flatMap((_, at) => outputs.map((output) => (output >= 0 ? predictions[at * width + output] : 0))),
  );
}

/** R² for numbers, and else the share of the `count` rows for which both find the same class likeliest. */
export function agreementOf(own: Float64Array, standIn: Float64Array, count: number): number {
  const width = own.length / count;
  if (width === 1) return rSquared(own, standIn).value;
  const classAt = (chances: Float64Array, row: number): number =>
    indexOfLargest(chances.subarray(row * width, (row + 1) * width));
  return range(count).filter((row) => classAt(own, row) === classAt(standIn, row)).length / count;
}

/** How close a stand-in is to the model called `name`. */
export function describeAgreement(name: string, agreement: number, task: Task): string {
  return task === 'regression'
    ? `On the validation rows it matches ${name} with R² ${agreement.toFixed(2)}.`
    : `It predicts the same class as ${name} for ${percent(agreement)} of the validation rows.`;
}
