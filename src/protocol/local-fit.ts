import type { LimeMethod } from './lime-options';
import { countOf } from './words';

/** What a value of a local surrogate is, in the unit of the output. */
export const UNIT_MEANINGS = {
  presence: 'the gain from keeping the feature instead of masking it',
  slope: 'the gain for one more standard deviation',
  gradient: 'the gain for one more unit of the column',
  contrast: "the gain from the row's value over the others",
  bin: "the gain from the row's bin over the others",
  fixed: 'zero, as the feature never varies',
};
export type ValueUnit = keyof typeof UNIT_MEANINGS;

export const LIME_NAMES: Record<LimeMethod, string> = {
  lime: 'LIME',
  'glime-binomial': 'GLIME-Binomial',
  'glime-gaussian': 'GLIME-Gauss',
  'glime-laplace': 'GLIME-Laplace',
  'glime-uniform': 'GLIME-Uniform',
  'glime-auto': 'GLIME',
  smoothgrad: 'SmoothGrad',
  gradient: 'the gradient',
  dlime: 'DLIME',
};

/** The linear surrogate whose coefficients are a row's values, and how far it can be believed. */
export interface LocalFit {
  /** Weighted R² on samples left out of the fit, from 0 to 1. */
  rSquared: number;
  /** One for each feature. */
  units: ValueUnit[];
  intercept: number;
  /** The surrogate at the row. */
  localPrediction: number;
  width?: number;
  samples: number;
  effectiveSamples: number;
  meanDistance: number;
  /** The samples cannot support the values. */
  collapsed: boolean;
  /** Says why, and what to do. Also set if the neighbourhood is only thin. */
  warning?: string;
  /** The paper's order of samples for an error of 0.1 at 95%, as a power of ten. */
  log10SampleBound?: number;
  /** The samplers tried for a target radius, the chosen one first. */
  candidates?: {
    noise: string;
    width: number;
    meanSquaredError: number;
    standardError: number;
    collapsed: boolean;
  }[];
}

/** `R² 0.93 on 2,048 samples at width 0.5`. */
export function describeLocalFit({
  rSquared,
  samples,
  effectiveSamples,
  width,
  candidates,
}: LocalFit): string {
  const worth =
    effectiveSamples < 0.9 * samples ? ` worth ${Math.round(effectiveSamples).toLocaleString('en-US')}` : '';
  const at = width === undefined ? '' : ` at width ${Number(width.toPrecision(3))}`;
  const chosen = candidates
    ? `, with ${candidates[0].noise} noise as the best of ${candidates.length} tried`
    : '';
  return `R² ${rSquared.toFixed(2)} on ${countOf(samples, 'sample')}${worth}${at}${chosen}`;
}

/** A sentence on what the values are. Where units differ, it names the features of all but the commonest. */
export function describeUnits({ units }: LocalFit, features: string[]): string {
  const [main, ...others] = [...new Set(units)]
    .filter((unit) => unit !== 'fixed')
    .map((unit) => ({ unit, names: features.filter((_, at) => units[at] === unit) }))
    .sort((a, b) => b.names.length - a.names.length);
  const exceptions = others.map(({ unit, names }) => {
    const more = names.length > 4 ? ` and ${names.length - 4} more` : '';
    return `; for ${names.slice(0, 4).join(', ')}${more}, ${UNIT_MEANINGS[unit]}`;
  });
  return `Each value is ${UNIT_MEANINGS[main?.unit ?? 'fixed']}${exceptions.join('')}.`;
}
