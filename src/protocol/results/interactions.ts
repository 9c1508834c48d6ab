import { INTERVAL_WIDTH, numberFormat } from '../wording/describe';
import type { InteractionIndex } from '../options/interaction';
import type { Measure } from './measure';
import type { InquirySummary } from './results';
import { countOf } from '../words';

export interface Interaction extends Measure {
  /** In the order of the result's features. */
  features: string[];
  /** True if it is clear of zero, allowing for how many subsets have its size. */
  clear: boolean;
  /** The other indices, if all were asked for. */
  others?: Partial<Record<InteractionIndex, Measure>>;
}

/** The paper's bounds for any one subset of `size` features, with the sample's variances and ranges. */
export interface InteractionBound {
  size: number;
  error: number;
  variance: number;
  /** The most that the chance of so large an error can be. */
  chebyshev: number;
  hoeffding: number;
  /** The sampled coalitions that bring Chebyshev's chance down to alpha. */
  drawsNeeded: number;
}

export interface RowInteractions {
  row: number;
  prediction: number;
  baseline: number;
  exact: boolean;
  converged: boolean;
  /** The share of the sampled strata that no coalition fell into. */
  emptyStrata: number;
  bounds?: InteractionBound[];
  /** Every subset up to the order: by size, then in the order of the features. */
  interactions: Interaction[];
}

export interface InteractionsSummary extends InquirySummary {
  analysis: 'interactions';
  method: 'tree' | 'linear' | 'exact' | 'sampled';
  index: InteractionIndex;
  order: number;
  /** The accepted chance that any subset of a size is wrongly called clear. */
  alpha: number;
  exact: boolean;
  converged: boolean;
  modelRows: number;
}

export interface InteractionsResult extends InteractionsSummary {
  rows: RowInteractions[];
}

/** One row's interactions, cut down to what the tab draws. */
export interface InteractionsView {
  summary: InteractionsSummary;
  row: number;
  /** Each feature's value in the row. */
  cells: string[];
  emptyStrata: number;
  bounds?: InteractionBound[];
  /** The features that interact most, each with its own value, and every pair of them. */
  singles: Interaction[];
  pairs: Interaction[];
  /** The first few of `strongestOf`, out of `count`, of which `clearCount` are clear. */
  strongest: Interaction[];
  count: number;
  clearCount: number;
}

export const INDEX_CHOICES: Record<InteractionIndex, { title: string; meaning: string }> = {
  sii: {
    title: 'Shapley (SII)',
    meaning:
      'What features add together beyond their parts, on average. Single features get their Shapley values.',
  },
  'k-sii': {
    title: 'Shapley, adding up (k-SII)',
    meaning:
      'SII at the top order, taken out of the smaller subsets so that all add up to the prediction less the baseline.',
  },
  sti: {
    title: 'Shapley-Taylor (STI)',
    meaning: 'Smaller subsets get what they add with all else absent, and the top order shares out the rest.',
  },
  fsi: {
    title: 'Faithful Shapley (FSI)',
    meaning: 'The terms of the model of this order that fits the worths of all coalitions best.',
  },
  banzhaf: {
    title: 'Banzhaf',
    meaning: 'What features add together beyond their parts, with each other feature present half the time.',
  },
};

/** The subsets of two features or more: the clear ones first, and each kind from the largest down. */
export function strongestOf<Subset extends Interaction>(interactions: Subset[]): Subset[] {
  return interactions
    .filter(({ features }) => features.length > 1)
    .sort((a, b) => Number(b.clear) - Number(a.clear) || Math.abs(b.value) - Math.abs(a.value));
}

export const subsetName = ({ features }: { features: string[] }): string => features.join(' × ');

/** A format for these values. If all are rounding, it is one that shows them as zero. */
export function interactionFormat(interactions: Interaction[], digits = 3): ReturnType<typeof numberFormat> {
  const sizeOf = ({ value, standardError, clear }: Interaction): number =>
    clear || standardError > 1e-6 ? Math.abs(value) : 0;
  return numberFormat(
    interactions.reduce((most, each) => Math.max(most, sizeOf(each)), 0),
    digits,
  );
}

/** `+0.31 ± 0.02`, or just the value if it is exact. */
export function measuredText(
  { value, standardError }: Measure,
  format: ReturnType<typeof numberFormat>,
): string {
  return format(value, true) + (standardError > 0 ? ` ± ${format(INTERVAL_WIDTH * standardError)}` : '');
}

/** What to say of a row in which no interaction is clear. */
export function noInteractionText(exact: boolean): string {
  return exact
    ? 'No features act together: each has the same effect whatever the others do.'
    : 'No interaction stands clear of the sampling noise. A larger budget may find weak ones.';
}

export function describeBound({
  size,
  error,
  variance,
  chebyshev,
  hoeffding,
  drawsNeeded,
}: InteractionBound): string {
  return (
    `A subset of ${size} errs by ${error} or more with a chance of at most ${chebyshev.toPrecision(2)} ` +
    `by Chebyshev's bound, and ${hoeffding.toPrecision(2)} by Hoeffding's. Its variance is at most ${variance.toPrecision(2)}; ` +
    `${countOf(drawsNeeded, 'sampled coalition')} bring the first chance to alpha.`
  );
}

export function describeInteractionMethod(summary: InteractionsSummary): string {
  const { method, exact, converged, modelRows, seed } = summary;
  const how = {
    tree: 'from the trees',
    linear: 'from the linear form',
    exact: exact ? 'from every coalition' : 'from every coalition in each draw',
    sampled: 'by SVARM-IQ',
  }[method];
  const opening = `${exact ? 'Exact,' : 'Estimated'} ${how}${converged ? '' : ', not converged'}`;
  return `${opening}; ${countOf(modelRows, 'model row')}.${exact ? '' : ` Seed ${seed}; ± is a 95% interval.`}`;
}
