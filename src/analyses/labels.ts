import { cellText } from '../data/table';
import { range } from '../math/vectors';
import { listOf, quote } from '../protocol/words';
import { findClass } from './quantity';
import type { Setup } from './setup';

export interface Labels {
  /** For each row, the target's number or the index of its class. NaN where it has none. */
  values: Float64Array;
  /** What had to be assumed. */
  note?: string;
}

/** The target column in the model's terms, if there is one and it can be read that way. */
export function readLabels({ model, target }: Pick<Setup, 'model' | 'target'>): Labels | undefined {
  if (!target) return undefined;
  if (model.task === 'regression') return target.kind === 'category' ? undefined : { values: target.values };

  const texts = range(target.values.length).map((row) =>
    Number.isNaN(target.values[row]) ? '' : cellText(target, row),
  );
  const levels = [...new Set(texts)]
    .filter((text) => text !== '')
    .sort((a, b) => Number(a) - Number(b) || (a < b ? -1 : 1));
  const classes = new Map(levels.map((level) => [level, findClass(model.outputs, level)]));
  let note: string | undefined;
  const isNumbered = model.outputs.every((name, index) => name === String(index));
  if ([...classes.values()].includes(-1) && isNumbered && levels.length === model.outputs.length) {
    // Label encoders number the classes in sorted order.
    levels.forEach((level, index) => classes.set(level, index));
    note = `The model only numbers its classes. They are taken to be ${listOf(levels)} of ${quote(target.name)}, in that order.`;
  }
  const values = Float64Array.from(texts, (text) => classes.get(text) ?? -1).map((index) =>
    index < 0 ? NaN : index,
  );
  return values.every(Number.isNaN) ? undefined : { values, note };
}
