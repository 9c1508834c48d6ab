import type { CrowdPoints } from '../../src/protocol/messages/crowd';
import { extentOf } from './points';
import { shade, type Theme } from './theme';

const SHADES = 10;
/** Enough rows to place the ends of the ramp. They come in a random order. */
const ROWS_FOR_ENDS = 5000;

/** A colour for each point, by a feature's value. */
export interface Colouring {
  palette: string[];
  /** A point's place in the palette. */
  shadeOf: (index: number) => number;
  /** The values at the two ends of the ramp, if the feature's values have an order. */
  ends?: [number, number];
  /** The colours that are not on the ramp. */
  keys: { label: string; colour: string }[];
}

export function hasOrder({ levels }: CrowdPoints): boolean {
  return !levels || levels.every((level) => /^(true|false)$/i.test(level));
}

/** Shades run between the 5th and 95th percentiles, so that an outlier does not flatten them. */
export function byValue({ positions }: CrowdPoints, theme: Theme): Colouring {
  const sorted = presentInOrder(positions.slice(0, ROWS_FOR_ENDS));
  const at = (share: number): number => sorted[Math.round(share * (sorted.length - 1))];
  const [low, high] = at(0.05) < at(0.95) ? [at(0.05), at(0.95)] : extentOf(positions);
  const shadeOf = (index: number): number => {
    const position = positions[index];
    if (Number.isNaN(position)) return SHADES + 1;
    const share = high > low ? Math.min(1, Math.max(0, (position - low) / (high - low))) : 0.5;
    return Math.round(SHADES * share);
  };
  return {
    palette: [...Array.from({ length: SHADES + 1 }, (_, step) => shade(theme, step / SHADES)), theme.muted],
    shadeOf,
    ends: low <= high ? [low, high] : undefined,
    keys: positions.includes(NaN) ? [{ label: 'missing', colour: theme.muted }] : [],
  };
}

function presentInOrder(values: CrowdPoints['positions']): CrowdPoints['positions'] {
  // NaN sorts last.
  values.sort();
  return values.subarray(0, values.findLastIndex((value) => !Number.isNaN(value)) + 1);
}

/** The commonest levels get a colour each, and the rest are grey. */
function byLevel({ positions, levels = [] }: CrowdPoints, theme: Theme): Colouring {
  const counts = levels.map(() => 0);
  for (const position of positions) counts[position]++;
  const named = [...levels.keys()]
    .sort((a, b) => counts[b] - counts[a])
    .slice(0, theme.series.length - 1)
    .sort((a, b) => a - b);
  const keys = named.map((level, at) => ({ label: levels[level], colour: theme.series[at + 1] }));
  return {
    palette: theme.series,
    shadeOf: (index) => named.indexOf(positions[index]) + 1,
    keys: levels.length > named.length ? [...keys, { label: 'other', colour: theme.series[0] }] : keys,
  };
}

export const colouringOf = (points: CrowdPoints, theme: Theme): Colouring =>
  (points.levels ? byLevel : byValue)(points, theme);
