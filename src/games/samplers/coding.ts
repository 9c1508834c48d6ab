import { normalCdf, normalQuantile } from '../../math/distributions';
import { midRank } from '../../math/ranks';
import { largestMagnitude, mean, norm, range } from '../../math/vectors';
import type { Variable } from './variables';

/** Rarer categories share the last level, because each level widens every factorisation. */
export const MOST_LEVELS = 16;

/** Numbers are standardised as they are, or after turning their ranks into normal scores. */
export type Margin = 'linear' | 'ranks';

/**
 * A variable as coordinates: a flag for each level but the last, and then a measure if it is a number.
 * A number's levels are "present" and, if some reference rows lack it, "missing".
 */
export interface Coding {
  variable: Variable;
  /** The reference rows of each level. */
  levels: number[][];
  flagCount: number;
  width: number;
  /** Writes NaN for whatever the reference rows say nothing about, such as a category that they lack. */
  encode(value: number, point: Float64Array, start: number): void;
  /** The number that a measure stands for. */
  decode?: (measure: number) => number;
}

export function codingOf(variable: Variable, margin: Margin): Coding {
  const { values, kind } = variable;
  const scale = kind === 'category' ? undefined : scaleOf(variable, margin);
  const classOf = (value: number): number => (scale ? Number(Number.isNaN(value)) : value);

  const rowsByClass = new Map<number, number[]>();
  values.forEach((value, row) => {
    if (!rowsByClass.get(classOf(value))?.push(row)) rowsByClass.set(classOf(value), [row]);
  });
  const classes = [...rowsByClass].sort((a, b) => (scale ? a[0] - b[0] : b[1].length - a[1].length));
  const flagCount = Math.min(classes.length, MOST_LEVELS) - 1;
  const levelOf = new Map(classes.map(([name], index) => [name, Math.min(index, flagCount)]));
  const levels = range(flagCount + 1).map((level) =>
    level < flagCount ? classes[level][1] : classes.slice(level).flatMap(([, rows]) => rows),
  );

  const encode = (value: number, point: Float64Array, start: number): void => {
    const level = flagCount > 0 ? levelOf.get(classOf(value)) : 0;
    for (let flag = 0; flag < flagCount; flag++)
      point[start + flag] = level === undefined ? NaN : Number(flag === level);
    if (scale) point[start + flagCount] = Number.isNaN(value) ? NaN : scale.encode(value);
  };
  return { variable, levels, flagCount, width: flagCount + (scale ? 1 : 0), encode, decode: scale?.decode };
}

interface Scale {
  encode: (value: number) => number;
  decode: (measure: number) => number;
}

function scaleOf({ values, kind }: Variable, margin: Margin): Scale {
  const sorted = values.filter(Number.isFinite).sort();
  const last = sorted.length - 1;
  if (margin === 'ranks') {
    const scoreOf = (value: number): number => normalQuantile(midRank(sorted, value) / (sorted.length + 1));
    // Ties shrink the scores. Standardising them keeps each tied value's share of the draws.
    const { encode } = standardScale(sorted.map(scoreOf));
    return {
      encode: (value) => encode(scoreOf(value)),
      decode: (measure) => sorted[Math.min(last, Math.floor(normalCdf(measure) * sorted.length))],
    };
  }
  const { encode, decode } = standardScale(sorted);
  if (kind === 'number') return { encode, decode };
  return {
    encode,
    decode: (measure) => Math.min(sorted[last], Math.max(sorted[0], Math.round(decode(measure)))),
  };
}

function standardScale(values: Float64Array): Scale {
  const centre = mean(values);
  const offsets = values.map((value) => value - centre);
  // Squares of very large or very small numbers would leave the range of doubles.
  const unit = largestMagnitude(offsets);
  const spread = (unit * norm(offsets.map((offset) => offset / unit))) / Math.sqrt(values.length - 1);
  return { encode: (value) => (value - centre) / spread, decode: (measure) => centre + spread * measure };
}
