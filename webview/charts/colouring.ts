import type { FeaturePoints } from '../../src/protocol/requests';
import { shade, type Theme } from './theme';

const SHADES = 10;

/** A colour for each point, by a feature's value. */
export interface Colouring {
  colours: string[];
  /** The values at the two ends of the ramp, if the feature's values have an order. */
  ends?: [number, number];
  /** The colours that are not on the ramp. */
  keys: { label: string; colour: string }[];
}

export function hasOrder({ levels }: FeaturePoints): boolean {
  return !levels || levels.every((level) => /^(true|false)$/i.test(level));
}

/** Shades run between the 5th and 95th percentiles, so that an outlier does not flatten them. */
export function byValue({ positions }: FeaturePoints, theme: Theme): Colouring {
  const sorted = positions.filter((position) => position !== null).sort((a, b) => a - b);
  const at = (share: number): number => sorted[Math.round(share * (sorted.length - 1))];
  const [low, high] = at(0.05) < at(0.95) ? [at(0.05), at(0.95)] : [at(0), at(1)];
  const shades = Array.from({ length: SHADES + 1 }, (_, step) => shade(theme, step / SHADES));
  const colours = positions.map((position) => {
    if (position === null) return theme.muted;
    const share = high > low ? Math.min(1, Math.max(0, (position - low) / (high - low))) : 0.5;
    return shades[Math.round(SHADES * share)];
  });
  return {
    colours,
    ends: sorted.length > 0 ? [low, high] : undefined,
    keys: positions.includes(null) ? [{ label: 'missing', colour: theme.muted }] : [],
  };
}

/** The commonest levels get a colour each, and the rest are grey. */
export function byLevel({ positions, levels = [] }: FeaturePoints, theme: Theme): Colouring {
  const [grey, ...palette] = theme.series;
  const counts = levels.map((_, level) => positions.filter((position) => position === level).length);
  const named = [...levels.keys()]
    .sort((a, b) => counts[b] - counts[a])
    .slice(0, palette.length)
    .sort((a, b) => a - b);
  const keys = named.map((level, at) => ({ label: levels[level], colour: palette[at] }));
  return {
    colours: positions.map((position) => palette[named.indexOf(position ?? -1)] ?? grey),
    keys: levels.length > named.length ? [...keys, { label: 'other', colour: grey }] : keys,
  };
}

export const colouringOf = (points: FeaturePoints, theme: Theme): Colouring =>
  (points.levels ? byLevel : byValue)(points, theme);
