import { meaningOf } from '../../data/columns/cells';
import type { Model } from '../../models/model';
import { InputError } from '../../protocol/errors';
import type { Scale } from '../../protocol/options/options';
import { listOf, quote } from '../../protocol/words';

/** The class that a label names, or -1. `1.0` and `True` name class `1`. */
export function findClass(classes: string[], label: string): number {
  if (classes.includes(label)) return classes.indexOf(label);

  return classes.findIndex((name) => meaningOf(name) === meaningOf(label));
}

export function chooseOutput({ name, outputs, task }: Model, wanted: string | undefined): number {
  if (wanted === undefined) return outputs.length - 1;
  if (outputs.length === 1) {
    throw new InputError(
      `${name} is a regression, so it has no class ${quote(wanted)}. ${notAClassifier('class')}`,
    );
  }
  const output = findClass(outputs, wanted);
  if (output >= 0) return output;
  const kind = task === 'classification' ? 'class' : 'output';
  throw new InputError(`${name} has no ${kind} ${quote(wanted)}. Choose one of ${listOf(outputs)}.`);
}

export function checkScale({ name, task, hasLink }: Model, scale: Scale | undefined): void {
  if (scale !== 'logit' || task === 'classification' || hasLink) return;
  throw new InputError(`${name} is a regression, so its only scale is "output". ${notAClassifier('scale')}`);
}

function notAClassifier(option: string): string {
  return `Leave the ${option} out or, if it does give a classifier's score, set the task to classification.`;
}

/** The fields of a result that name the model's outputs. */
export function outputNames({ task, outputs }: Model): { classes?: string[]; outputs?: string[] } {
  if (task === 'classification') return { classes: outputs };
  return outputs.length > 1 ? { outputs } : {};
}
