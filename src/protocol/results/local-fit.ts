import type { LimeMethod } from '../options/lime';
import { countOf } from '../words';

/** What a value of a local surrogate is, in the unit of the output. */
const UNIT_MEANINGS = {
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
  alime: 'ALIME',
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
  /** Of the samples from the row, without their weights. A masked feature and a standard deviation both count 1. */
  meanDistance: number;
  /** The samples cannot support the values. */
  collapsed: boolean;
  /** Says why, and what to do. Also set if the neighbourhood is only thin. */
  warning?: string;
  /** The paper's order of samples for an error of 0.1 at 95%, as a power of ten. */
  log10SampleBound?: number;
  /** For LIME, as powers of ten: GLIME-Binomial's bound for the same limit, and the mean of the kernel's weights. */
  log10BinomialBound?: number;
  log10MeanWeight?: number;
  /** ALIME's autoencoder: the numbers in its code, and the share of the background's variance that they span. */
  encoder?: { size: number; varianceKept: number };
  /** The samplers tried for a target radius, the chosen one first. */
  candidates?: {
    noise: string;
    width: number;
    meanSquaredError: number;
    standardError: number;
    collapsed: boolean;
  }[];
}

const MOST_NAMED = 8;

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

/** Sentences on where the samples lay, and on what weighed them. */
export function describeNeighbourhood({ meanDistance, encoder }: LocalFit): string[] {
  const distance = `The samples lie ${meanDistance.toFixed(1)} from the row on average, where one changed feature or standard deviation counts 1.`;
  if (!encoder) return [distance];
  return [
    distance,
    `They are weighted by a linear denoising autoencoder, whose code of ${countOf(encoder.size, 'number')} spans ` +
      `${Math.round(100 * encoder.varianceKept)}% of the background's variance.`,
  ];
}

/** A sentence on what the values are. Where units differ, it names the features of all but the commonest. */
export function describeUnits({ units }: LocalFit, features: string[]): string {
  const [main, ...others] = [...new Set(units)]
    .filter((unit) => unit !== 'fixed')
    .map((unit) => ({ unit, names: features.filter((_, at) => units[at] === unit) }))
    .sort((a, b) => b.names.length - a.names.length);
  const exceptions = others.map(({ unit, names }) => {
    const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '';
    return `; for ${names.slice(0, MOST_NAMED).join(', ')}${more}, ${UNIT_MEANINGS[unit]}`;
  });
  return `Each value is ${UNIT_MEANINGS[main?.unit ?? 'fixed']}${exceptions.join('')}.`;
}
