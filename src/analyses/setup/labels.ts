import { parseNumber, sortLabels } from '../../data/columns/cells';
import { cellText, type Column } from '../../data/table';
import type { Model } from '../../models/model';
import { listOf, quote } from '../../protocol/words';
import { findClass } from './quantity';
import type { Setup } from './setup';

export interface Labels {
  /** For each row, the target's number or the index of its class. NaN where it has none. */
  values: Float64Array;
  /** What had to be assumed. */
  note?: string;
}

/** A row's label, which is empty where it has none. */
function labelAt({ outputs }: Model, target: Column, row: number): string {
  const value = target.values[row];
  if (Number.isNaN(value)) return '';
  const text = cellText(target, row);
  // Only the column knows what `1,0` means.
  const isLocal = target.kind === 'number' && parseNumber(text) === undefined;
  return isLocal && !outputs.includes(text) ? String(value) : text;
}

/** The class of each label in the column, or -1 for one that the model does not have. */
function matchClasses(model: Model, target: Column): { classes: Map<string, number>; note?: string } {
  const firstRows = new Map<number, number>();
  const codes = target.spelling?.codes ?? target.values;
  for (let row = 0; row < codes.length; row++) if (!firstRows.has(codes[row])) firstRows.set(codes[row], row);
  const labels = new Set([...firstRows.values()].map((row) => labelAt(model, target, row)));
  const levels = sortLabels(labels).filter((text) => text !== '');
  const classes = new Map(levels.map((level) => [level, findClass(model.outputs, level)]));
  const isNumbered = model.outputs.every((name, index) => name === String(index));
  if (![...classes.values()].includes(-1) || !isNumbered || levels.length !== model.outputs.length)
    return { classes };
  // Label encoders number the classes in sorted order.
  return {
    classes: new Map(levels.map((level, index) => [level, index])),
    note: `The model only numbers its classes. They are taken to be ${listOf(levels)} of ${quote(target.name)}, in that order.`,
  };
}

/** The target column in the model's terms, if there is one and it can be read that way. */
export function readLabels({ model, target }: Pick<Setup, 'model' | 'target'>): Labels | undefined {
  if (!target) return undefined;
  if (model.task === 'regression') return target.kind === 'category' ? undefined : { values: target.values };
  const { classes, note } = matchClasses(model, target);
  const values = target.values.map((_, row) => {
    const index = classes.get(labelAt(model, target, row)) ?? -1;
    return index < 0 ? NaN : index;
  });
  return values.every(Number.isNaN) ? undefined : { values, note };
}

/** Where only some labels are classes, the other rows would drop out of every score unseen. */
export function labelWarnings(model: Model, target: Column | undefined, fileName: string): string[] {
  if (!target?.spelling || model.task === 'regression') return [];
  const { classes } = matchClasses(model, target);
  const unknown = [...classes].flatMap(([label, index]) => (index < 0 ? label : []));
  if (unknown.length === 0 || unknown.length === classes.size) return [];
  return [
    `${model.name} has no class ${listOf(unknown, 5)}, so those rows of ${fileName} count as having no ${quote(target.name)}. ` +
      `Its classes are ${listOf(model.outputs, 12)}.`,
  ];
}
