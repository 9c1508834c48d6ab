import { createHash } from 'node:crypto';
import type { Examples } from '../../../learn/learners/learner';
import { range } from '../../../math/vectors';
import { DEFAULTS } from '../../../protocol/options/options';
import type { Assignment } from '../rows/method';
import { isScaledByTraining } from '../stand-in';
import type { Valuation } from '../valuation';
import type { Cell } from './state';

export function digestOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 24);
}

/** The names behind the codes of each feature, and then of the label. */
export function levelsOf({ columns, classes }: Valuation): (string[] | undefined)[] {
  return [...columns.map(({ levels }) => levels), classes.length > 0 ? classes : undefined];
}

/** Each row's features and label, with categories by name, since an edit can shift their codes. */
export function cellsOf(valuation: Valuation, { rows: { width, cells }, labels }: Examples): Cell[][] {
  const levels = levelsOf(valuation);
  return range(labels.length).map((row) =>
    levels.map((names, column) => {
      const value = column < width ? cells[row * width + column] : labels[row];
      if (Number.isNaN(value)) return null;
      return names?.[value] ?? (Number.isFinite(value) ? value : String(value));
    }),
  );
}

/** What values depend on besides the training rows.  */
export function basisOf({
  method,
  study: { options },
  valuation,
  standIn,
}: Assignment): Record<string, string> {
  const { columns, target, classes, training, validation, wholeValidation } = valuation;
  const contentOf = (part: Examples): string[] =>
    cellsOf(valuation, part)
      .map((cells) => JSON.stringify(cells))
      .sort();
  const parts = {
    method,
    learner: standIn.name === 'model' ? valuation.setup?.model.estimator?.settings : standIn.title,
    metric: standIn.metric,
    seed: options.seed ?? DEFAULTS.seed,
    precision: [options.permutations, options.tolerance],
    columns: [target, columns.map(({ name, kind, levels }) => [name, kind === 'category', Boolean(levels)])],
    classes,
    'validation rows': [validation, wholeValidation].map(contentOf),
    ...(isScaledByTraining(valuation) && { 'scales of the columns': contentOf(training) }),
  };
  return Object.fromEntries(Object.entries(parts).map(([name, part]) => [name, digestOf(part)]));
}
