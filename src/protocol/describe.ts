import type { ExplainSummary, RowExplanation } from './results';
import { countOf } from './words';

/** Results in words, the same in a terminal and in a view. */

/** A 95% interval reaches this many standard errors to each side. */
export const INTERVAL_WIDTH = 1.96;

/** Formats numbers with the decimals that give `largest` its significant digits, so that columns line up. */
export function numberFormat(largest: number, digits = 3): (value: number, signed?: boolean) => string {
  const magnitude = largest > 0 && Number.isFinite(largest) ? Math.floor(Math.log10(largest)) : 0;
  const decimals = Math.max(0, digits - 1 - magnitude);
  const fixed = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  const style =
    decimals > 8 || magnitude > 11
      ? { notation: 'scientific' as const, maximumSignificantDigits: digits }
      : fixed;
  const formats = (['negative', 'exceptZero'] as const).map(
    (signDisplay) => new Intl.NumberFormat('en-US', { ...style, signDisplay }),
  );
  return (value, signed = false) => formats[+signed].format(value).replace('-', '−');
}

export function rowFormat(
  { values, prediction, baseline }: RowExplanation,
  digits = 3,
): ReturnType<typeof numberFormat> {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return numberFormat(largest || Math.max(Math.abs(prediction), Math.abs(baseline)), digits);
}

/** Indices from the largest absolute value to the smallest. */
export function byMagnitude(values: number[]): number[] {
  return values.map((_, index) => index).sort((a, b) => Math.abs(values[b]) - Math.abs(values[a]));
}

/** `log-odds of unpaid`, `predicted price`. */
export function quantityName(summary: ExplainSummary, target?: string): string {
  if (summary.class === undefined) return target === undefined ? 'prediction' : `predicted ${target}`;
  if (!summary.classes) return `output ${summary.class}`;
  const isBare = /^(\d+|true|false)$/i.test(summary.class);
  const label = isBare ? `${target === undefined ? 'class' : `${target} =`} ${summary.class}` : summary.class;
  return `${summary.unit} ${summary.unit.includes('score') ? 'for' : 'of'} ${label}`;
}

const METHOD_NAMES: Record<ExplainSummary['method'], string> = {
  tree: 'from the trees',
  linear: 'from the linear form',
  exact: 'from every coalition',
  sampled: 'by sampling',
  kernel: 'by Kernel SHAP',
  permutation: 'by permutation sampling',
};

export function describeMethod({ exact, converged, method }: ExplainSummary): string {
  return `${exact ? 'Exact,' : 'Estimated'} ${METHOD_NAMES[method]}${converged ? '' : ', not converged'}`;
}

export function describeBackground({ background, seed }: ExplainSummary): string {
  const rows = countOf(background.rows, 'row');
  return background.sampled
    ? `${rows} sampled from ${background.file} with seed ${seed}`
    : `all ${rows} of ${background.file}`;
}
