import { findColumn } from '../../data/table';
import { rSquared } from '../../math/metrics';
import { indexOfLargest, range } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import { percent } from '../../protocol/probe-words';
import { listOf, quote } from '../../protocol/words';
import { readLabels } from '../labels';
import { findClass } from '../quantity';
import type { Setup } from '../setup';
import type { Part, Valuation } from './valuation';

/** What a user's model predicts for some rows, with its classes in the valuation's order. */
export async function ownPredictions(
  { model, encode }: Pick<Setup, 'model' | 'encode'>,
  { task, classes, target }: Pick<Valuation, 'task' | 'classes' | 'target'>,
  { table, numbers, labels }: Pick<Part, 'table' | 'numbers' | 'labels'>,
): Promise<Float64Array> {
  const own = readLabels({ model, target: findColumn(table, target) })?.values;
  if (model.task !== task || !own) {
    const predicted = model.task === 'regression' ? 'a number' : listOf(model.outputs, 4);
    throw new InputError(
      `${model.name} predicts ${predicted}, which does not fit ${quote(target)} of ${table.name}. Check --target and --task.`,
    );
  }
  const width = model.outputs.length;
  const outputs = task === 'regression' ? [width - 1] : classes.map((name) => findClass(model.outputs, name));
  if (task === 'classification') numbers.forEach((row, at) => (outputs[labels[at]] = own[row]));
  const predictions = await model.predict(encode(table).rows(numbers));
  return Float64Array.from(
    numbers.flatMap((_, at) => outputs.map((output) => (output >= 0 ? predictions[at * width + output] : 0))),
  );
}

/** How close a stand-in's predictions for `count` validation rows are to those of the model called `name`. */
export function describeCloseness(
  name: string,
  own: Float64Array,
  standIn: Float64Array,
  count: number,
): string {
  const width = own.length / count;
  if (width === 1)
    return `On the validation rows it matches ${name} with R² ${rSquared(own, standIn).value.toFixed(2)}.`;
  const classAt = (chances: Float64Array, row: number): number =>
    indexOfLargest(chances.subarray(row * width, (row + 1) * width));
  const alike = range(count).filter((row) => classAt(own, row) === classAt(standIn, row));
  return `It predicts the same class as ${name} for ${percent(alike.length / count)} of the validation rows.`;
}
