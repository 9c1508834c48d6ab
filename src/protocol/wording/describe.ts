import type { SignificanceResult } from '../results/causal';
import { KL_UNIT } from '../options/kl';
import { isLimeMethod, type LimeMethod } from '../options/lime';
import { describeLocalFit, describeUnits, LIME_NAMES } from '../results/local-fit';
import type {
  ExplainSummary,
  InquirySummary,
  MechanismFit,
  RowExplanation,
  SamplerDetails,
  Tuning,
} from '../results/results';
import { FILL_BASELINES } from './pieces';
import { countOf } from '../words';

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
  return (value, signed = false) => formats[+signed].format(value).replace(/^0E0$/, '0').replaceAll('-', '−');
}

export function rowFormat(
  { values, standardErrors, prediction, baseline }: RowExplanation,
  digits = 3,
): ReturnType<typeof numberFormat> {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  // Up to two more digits, so that the widest interval does not round to nothing.
  const widest = INTERVAL_WIDTH * standardErrors.reduce((most, error) => Math.max(most, error), 0);
  const needed = widest > 0 ? 1 + Math.floor(Math.log10(largest)) - Math.floor(Math.log10(widest)) : 0;
  return numberFormat(
    largest || Math.max(Math.abs(prediction), Math.abs(baseline)),
    Math.max(digits, Math.min(digits + 2, needed)),
  );
}

/** Indices from the largest absolute value to the smallest. */
export function byMagnitude(values: number[]): number[] {
  return values.map((_, index) => index).sort((a, b) => Math.abs(values[b]) - Math.abs(values[a]));
}

/** `log-odds of unpaid`, `predicted price`. */
export function quantityName(
  summary: Pick<InquirySummary, 'outcome' | 'class' | 'classes' | 'unit'>,
  target?: string,
): string {
  if (summary.unit === KL_UNIT) return 'closeness to the full prediction (nats)';
  if (summary.outcome !== undefined)
    return summary.class === undefined
      ? `observed ${summary.outcome}`
      : `observed indicator of ${summary.class}`;
  if (summary.class === undefined || !summary.classes) {
    const own = target === undefined ? 'prediction' : `predicted ${target}`;
    const name = summary.class === undefined ? own : `output ${summary.class}`;
    // A regression with a link may be explained on the scale behind it.
    if (['prediction', 'probability'].includes(summary.unit)) return name;
    return `${summary.unit.replace(/ of the prediction$/, '')} of the ${name}`;
  }
  const isBare = /^(\d+|true|false)$/i.test(summary.class);
  const label = isBare ? `${target === undefined ? 'class' : `${target} =`} ${summary.class}` : summary.class;
  return `${summary.unit} ${summary.unit.includes('score') ? 'for' : 'of'} ${label}`;
}

const METHOD_NAMES: Record<Exclude<ExplainSummary['method'], LimeMethod>, string> = {
  tree: 'from the trees',
  linear: 'from the linear form',
  exact: 'from every coalition',
  sampled: 'by sampling',
  kernel: 'by Kernel SHAP',
  permutation: 'by permutation sampling',
  owen: 'by Owen sampling',
  importance: 'by importance sampling',
  banzhaf: 'as Banzhaf values',
  'weighted-banzhaf': 'as weighted Banzhaf values',
  'dynamic-banzhaf': 'as Dynamic Banzhaf values',
  'beta-shapley': 'as Beta Shapley values',
  fastshap: 'by FastSHAP',
  'shap-kl': 'as SHAP-KL values',
  'fastshap-kl': 'by FastSHAP-KL',
  harsanyinet: 'for a HarsanyiNet that stands in for the model',
  'gp-shap': 'by GP-SHAP',
  'bayes-shap': 'by BayesSHAP',
  'bayes-gp-shap': 'by BayesGP-SHAP',
  'shapley-prior': 'by the Shapley prior',
};

/** `by sampling`, `from the trees`. */
export function methodName(method: ExplainSummary['method']): string {
  return isLimeMethod(method) ? `by ${LIME_NAMES[method]}` : METHOD_NAMES[method];
}

const ORDER_WAYS = {
  coalitions: 'over every allowed order',
  orders: 'over a uniform sample of the allowed orders',
  'markov-chain': 'over allowed orders from a Markov chain, which are only close to uniform',
  importance: 'by importance sampling over the allowed orders',
};

export function describeMethod({ exact, converged, method, orders, weighting }: ExplainSummary): string {
  const how = orders ? ORDER_WAYS[orders.way] : methodName(method);
  return `${exact ? 'Exact,' : 'Estimated'} ${how}${weighting ? `, ${weighting}` : ''}${converged ? '' : ', not converged'}`;
}

export function isAdditive({ additive = true, fit }: RowExplanation): boolean {
  return additive && !fit;
}

/** Sentences on what a row's values are, where they are not plain shares of the prediction. */
export function describeValues(explanation: RowExplanation, features: string[]): string[] {
  const { fit, tuning } = explanation;
  if (fit) return [`Local fit: ${describeLocalFit(fit)}.`, describeUnits(fit, features)];
  if (isAdditive(explanation)) return [];
  return [
    'These values do not add up to the prediction less the baseline.',
    ...(tuning ? [describeTuning(tuning)] : []),
  ];
}

function describeTuning({ objective, tuned, score, plainScore }: Tuning): string {
  const name = objective === 'deletion' ? 'AOPC' : 'insertion gain';
  const format = numberFormat(Math.abs(score.value), 4);
  const gain = score.value - plainScore.value;
  return tuned
    ? `Tuning the probabilities raised the ${name} by ${numberFormat(gain, 2)(gain)}, to ${format(score.value)}.`
    : `No probabilities were found to beat the ${name} of ${format(score.value)} at one half, so these are plain Banzhaf values.`;
}

export function describeBackground({ background, seed, game }: InquirySummary): string {
  if (background.zeroed) return "the network's own zero, where no piece is present";
  if (background.fill) return FILL_BASELINES[background.fill];
  if (game === 'path-dependent') return 'the training data, as the trees counted it';
  const rows = countOf(background.rows, 'row');
  const source = background.sampled
    ? `${rows} sampled from ${background.file} with seed ${seed}`
    : `all ${rows} of ${background.file}`;
  return background.centred ? `one point, the centre of ${source}` : source;
}

export const FIT_CAVEAT = 'The intervals cover the draws, and not the error of the fit to the background.';

export function describeSampler({ name, comparison }: SamplerDetails): string {
  return comparison ? `${name}, chosen by held-out error` : name;
}

export function describeFit({ rSquared, accuracy, densities = [] }: MechanismFit): string {
  const parts = [
    rSquared === undefined ? [] : `R² ${rSquared.toFixed(2)}`,
    accuracy === undefined ? [] : `${Math.round(100 * accuracy)}% right`,
    [...new Set(densities)].map((density) => `${density} density`),
  ];
  return parts.flat().join(', ');
}

export function pValueText(pValue: number): string {
  return pValue < 1e-12 ? '< 1e-12' : pValue < 0.001 ? pValue.toExponential(0) : pValue.toFixed(3);
}

/** Each feature with its two p-values, the strongest first. */
export function significanceRows({ tests }: SignificanceResult): string[][] {
  return tests
    .toSorted((a, b) => b.statistic - a.statistic)
    .map((test) => [test.feature, pValueText(test.likelihoodPValue), pValueText(test.permutationPValue)]);
}
