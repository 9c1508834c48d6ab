import type { Subject } from './subject';

/** Coarser than `percent`, since a finding's shares come from samples. */
export function roughPercent(share: number): string {
  const isFine = share > 0 && (share < 0.095 || (share > 0.99 && share < 0.9995));
  return `${(100 * share).toFixed(isFine ? 1 : 0)}%`;
}

export function figure(value: number): string {
  if (value !== 0 && Math.abs(value) < 1e-5) return value.toExponential(1);
  const digits = Math.abs(value) >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 };
  return value.toLocaleString('en-US', { ...digits, useGrouping: Math.abs(value) >= 10_000 });
}

export const lossName = ({ classes }: Subject): string =>
  classes.length > 0 ? 'Brier score' : 'squared error';
