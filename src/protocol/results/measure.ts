import { INTERVAL_WIDTH } from '../wording/describe';
import type { Series } from './plot';

/** A number with its standard error, which is 0 if it is exact. */
export interface Measure {
  value: number;
  standardError: number;
}

/** Measures as the values of a plot, with their 95% intervals. One that is absent or no number leaves a gap. */
export function seriesOf(name: string, measures: (Measure | null)[]): Series {
  return {
    name,
    values: measures.map((measure) => (measure && Number.isFinite(measure.value) ? measure.value : null)),
    reaches: measures.map((measure) => INTERVAL_WIDTH * (measure?.standardError ?? 0) || 0),
  };
}
