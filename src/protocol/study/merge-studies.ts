import type { Study } from '../options/options';

export interface Merged {
  study: Study;
  /** The keys that both sides changed, each to another value, such as `options.seed`. */
  conflicts: string[];
}

/** Joins what two sides have each changed in `base`. Where they disagree, `winner` has its way. */
export function mergeStudies(base: Study, winner: Study, other: Study): Merged {
  const conflicts: string[] = [];
  const merge = (was: unknown, won: unknown, lost: unknown, keys: string[]): unknown => {
    if (isSame(won, was) || isSame(won, lost)) return lost;
    if (isSame(lost, was)) return won;
    // Removing the last entry of a mapping removes the mapping.
    const [before, first, second] = [was ?? {}, won ?? {}, lost ?? {}];
    if (!isRecord(before) || !isRecord(first) || !isRecord(second)) {
      conflicts.push(keys.join('.'));
      return won;
    }
    const entries = keysOf(second, first).map((key) => [
      key,
      merge(own(before, key), own(first, key), own(second, key), [...keys, key]),
    ]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  };
  return { study: merge(base, winner, other, []) as Study, conflicts };
}

/** Whatever the order of keys, and whether a key is missing or undefined. */
export function isSame(a: unknown, b: unknown): boolean {
  if (!isRecord(a) || !isRecord(b)) return JSON.stringify(a) === JSON.stringify(b);
  return keysOf(a, b).every((key) => isSame(own(a, key), own(b, key)));
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

const keysOf = (...records: object[]): string[] => [...new Set(records.flatMap(Object.keys))];

/** A column may be called "constructor". */
const own = (record: Record<string, unknown>, key: string): unknown =>
  Object.hasOwn(record, key) ? record[key] : undefined;
