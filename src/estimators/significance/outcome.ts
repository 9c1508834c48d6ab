import { range } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import { countOf } from '../../protocol/words';

/** What happened to each held-out row. NaN is missing. */
export interface Outcome {
  /** Numbers; 0 or 1; or times, each ended by an event or by censoring. */
  family: 'gaussian' | 'logistic' | 'cox';
  labels: ArrayLike<number>;
  /** For `cox`: 1 for an event, 0 for censoring. Without them, every time is an event's. */
  events?: ArrayLike<number>;
}

/** The rows that have a label. */
export interface Observed {
  family: Outcome['family'];
  values: ArrayLike<number>[];
  labels: number[];
  events: number[];
}

export function observedRows(values: ArrayLike<number>[], outcome: Outcome, tested: number[]): Observed {
  const { family, labels, events = values.map(() => 1) } = outcome;
  if (labels.length !== values.length || events.length !== values.length) {
    throw new InputError(
      `The outcome does not match the ${countOf(values.length, 'explained row')}. Give one for each.`,
    );
  }
  const rows = range(values.length).filter((row) => !Number.isNaN(labels[row] + events[row]));
  if (rows.length < 2)
    throw new InputError('Fewer than 2 explained rows have an outcome. Explain more rows that do.');
  const width = values[0].length;
  if (tested.length === 0 || tested.some((player) => !(player in values[0]))) {
    throw new InputError(`Choose what to test among the features, numbered 0 to ${width - 1}.`);
  }
  for (const row of rows) {
    if (values[row].length !== width || ![labels[row], ...Array.from(values[row])].every(Number.isFinite)) {
      throw new InputError(
        `Row ${row} needs a finite outcome and ${countOf(width, 'finite value')}. Leave it out.`,
      );
    }
    const flag = family === 'logistic' ? labels[row] : events[row];
    if (flag !== 0 && flag !== 1) {
      throw new InputError(
        `Row ${row} has the ${family === 'logistic' ? 'label' : 'event'} ${flag}. Code it as 0 or 1.`,
      );
    }
  }
  return {
    family,
    values: rows.map((row) => values[row]),
    labels: rows.map((row) => labels[row]),
    events: rows.map((row) => events[row]),
  };
}

/** The rows in groups of equal value, from the smallest value to the largest. */
export function tiedGroups(values: ArrayLike<number>): number[][] {
  const groups: number[][] = [];
  for (const row of range(values.length).sort((a, b) => values[a] - values[b])) {
    const last = groups.at(-1);
    if (last && values[last[0]] === values[row]) last.push(row);
    else groups.push([row]);
  }
  return groups;
}
