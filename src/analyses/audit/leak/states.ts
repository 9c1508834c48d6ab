import { range } from '../../../math/vectors';
import type { Sheet } from '../sheet';
import { groupsOf, meanAt, tally } from '../statistics';
import type { Subject } from '../subject';

/** It has about as many states as there are classes, or it is the class's own number with some noise. */
export function isClassCode({ width }: Subject, { labels }: Sheet, values: Float64Array): boolean {
  return (
    tally(values).size <= width + 2 ||
    groupsOf(Int32Array.from(labels)).every((rows) => Math.abs(meanAt(values, rows) - labels[rows[0]]) < 0.1)
  );
}

/** Rows that share a value of a column and, all but always, a class. */
export interface PureGroup {
  /** Undefined for all the rarer values together. */
  value: number | undefined;
  label: number;
  places: number[];
}

/** Only a column of a few states is searched: among many levels, such as hours, some are pure by nature. */
export function pureGroups({ width }: Subject, { labels }: Sheet, values: Float64Array): PureGroup[] {
  const least = Math.max(15, 0.02 * values.length);
  const common = [...tally(values)].filter(([, count]) => count >= least);
  const states = new Set(
    common
      .filter(
        ([value, count]) => common.length <= width + 3 || Number.isNaN(value) || count > 0.3 * values.length,
      )
      .map(([value]) => value),
  );
  return [...states, undefined].flatMap((value) => {
    const places = range(values.length).filter((place) =>
      value === undefined ? !states.has(values[place]) : Object.is(values[place], value),
    );
    if (places.length < least) return [];
    const [[label, count]] = tally(Float64Array.from(places, (place) => labels[place]));
    return count >= 0.995 * places.length ? [{ value, label, places }] : [];
  });
}
