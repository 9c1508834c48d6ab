/** Both players get the same number of samples, or each a number in proportion to its variance. */
export type Planner = 'equal' | 'scaled';

/** A plan rests on estimates, so it asks for a tenth more than they call for. */
const BUFFER = 1.1;

/** The standard error that a gap is tested against. The factor 2 allows for a rerun, and for any correlation. */
export function rerunError(first: number, second: number): number {
  return Math.sqrt(2 * (first ** 2 + second ** 2));
}

/** The samples after which `gap` would just reach `threshold`. `variances` are those of a single sample. */
export function planSamples(planner: Planner, gap: number, variances: number[], threshold: number): number[] {
  const pooled = (variances[0] + variances[1]) / 2;
  return variances.map((own) => {
    const variance = planner === 'equal' ? pooled : own;
    return variance > 0 ? Math.ceil(BUFFER * 4 * (threshold / gap) ** 2 * variance) : 0;
  });
}
