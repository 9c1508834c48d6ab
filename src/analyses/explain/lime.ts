import { relativeError } from '../../estimators/estimate';
import { scalesOf, type Site } from '../../estimators/lime/axes';
import { binNeighbourhood } from '../../estimators/lime/bins';
import { log10BinomialSamples, log10LimeSamples } from '../../estimators/lime/bounds';
import { chooseSampler } from '../../estimators/lime/choose-sampler';
import { dlime } from '../../estimators/lime/dlime';
import type { LocalControl } from '../../estimators/lime/local';
import { binomialGlime, lime, widthForMasked } from '../../estimators/lime/masks';
import { gradient, noiseGlime } from '../../estimators/lime/noise';
import { clusterRows } from '../../estimators/lime/row-clusters';
import { type StableEstimate, stableLime, type StableOptions } from '../../estimators/lime/stable';
import type { FitOptions, LocalEstimate } from '../../estimators/lime/surrogate';
import { mean } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import { LIME_DEFAULTS, LIME_METHODS, type LimeMethod } from '../../protocol/lime-options';
import type { LocalFit } from '../../protocol/local-fit';
import { DRAWN_DEFAULTS, type Options } from '../../protocol/options';
import type { RowExplanation } from '../../protocol/results';
import { listOf, quote } from '../../protocol/words';
import { Cache } from '../cache';
import type { Job } from '../job';
import type { Attempt } from './black-box';
import type { Inquiry } from './inquiry';
import type { Question } from './question';
import { playRow, type RowGame } from './row-game';
import { domainOf } from './rules';

export interface LocalAttempt extends Attempt {
  explanation: RowExplanation & { fit: LocalFit };
  warnings?: string[];
}

type Finding = LocalEstimate & Pick<LocalFit, 'candidates'>;

const MASKING: LimeMethod[] = ['lime', 'glime-binomial'];
/** The methods for which each option means something. */
const METHODS_OF: { [Key in keyof Options]?: LimeMethod[] } = {
  kernelWidth: LIME_METHODS.filter((method) => method !== 'glime-auto' && method !== 'dlime'),
  maskedFeatures: MASKING,
  radius: ['glime-auto'],
  radiusNorm: ['glime-auto'],
  rowClusters: ['dlime'],
};
const NOISE_OF = {
  'glime-gaussian': 'gaussian',
  'glime-laplace': 'laplace',
  'glime-uniform': 'uniform',
  smoothgrad: 'gaussian',
} as const;
/** A fit's time grows with samples × features², so a wide model gets fewer samples unless a budget is set. */
const DEFAULT_WORK = { products: 4e8, fewestSamples: 20_000 };

const clusterings = new WeakMap<Question, Cache<number[]>>();

/** Explains one row by a local surrogate. `report` gets the interim estimates. */
export function explainByLime(
  inquiry: Inquiry,
  method: LimeMethod,
  row: number,
  job: Job,
  report?: (attempt: LocalAttempt) => void,
): Promise<LocalAttempt> {
  checkLocal(inquiry);
  const { question, options } = inquiry;
  return playRow(inquiry, row, job, async (rowGame) => {
    const { game, control } = rowGame;
    const width = widthOf(method, options, game.playerCount);
    const site = MASKING.includes(method) ? undefined : siteOf(question, rowGame);
    const scales = site && (method === 'smoothgrad' || method === 'gradient') ? scalesOf(site) : undefined;
    const guarantee = { playerCount: game.playerCount, error: 0.1, risk: 0.05 };
    const bound = site
      ? undefined
      : (method === 'lime' ? log10LimeSamples : log10BinomialSamples)(guarantee, width!);
    const toAttempt = (finding: Finding): LocalAttempt => {
      const attempt = attemptOf(inquiry, row, rowGame, finding, scales);
      Object.assign(attempt.explanation.fit, {
        width: finding.candidates?.[0].width ?? width,
        candidates: finding.candidates,
        log10SampleBound: bound,
      });
      return { ...attempt, warnings: [...(attempt.warnings ?? []), ...idleWarnings(inquiry, method)] };
    };
    const local: LocalControl = {
      ...control,
      budget: site ? siteBudget(inquiry, rowGame) : affordable(options, game.playerCount, control.budget),
      report: report && ((interim) => report(toAttempt(interim))),
    };
    const fit = { width, penalty: options.ridge, loss: options.surrogateLoss, keep: options.lassoFeatures };
    if (site) return toAttempt(await explainAtSite(inquiry, method, site, local, fit));
    return toAttempt(await (method === 'lime' ? lime : binomialGlime)(game, local, fit));
  });
}

/** Ranks one row's features by Stable LIME. `order` holds players, of which the first `certified` are certain. */
export function rankByStableLime(
  inquiry: Inquiry,
  row: number,
  job: Job,
  options: StableOptions,
): Promise<
  LocalAttempt & Pick<StableEstimate, 'order' | 'certified' | 'unresolved' | 'samples' | 'attempts'>
> {
  checkLocal(inquiry);
  return playRow(inquiry, row, job, async (rowGame) => {
    const neighbourhood = binNeighbourhood(siteOf(inquiry.question, rowGame), inquiry.options.kernelWidth);
    const { random, checkpoint } = rowGame.control;
    const estimate = await stableLime(
      neighbourhood,
      { budget: rowsLeft(rowGame), random, checkpoint },
      options,
    );
    const { order, certified, unresolved, samples, attempts } = estimate;
    const attempt = attemptOf(inquiry, row, rowGame, { ...estimate, evaluations: samples });
    const warnings = [...(attempt.warnings ?? []), ...gameWarnings(inquiry, 'Stable LIME')];
    return { ...attempt, warnings, order, certified, unresolved, samples, attempts };
  });
}

export function siteOf(question: Question, { own, score, game }: RowGame): Site {
  return { domain: domainOf(question), score, row: own, prediction: game.full[0] };
}

function checkLocal({ order, options }: Inquiry): void {
  if (order)
    throw new InputError(
      'A local surrogate has no orders of features to restrict. Turn asymmetric values off, or use the method "auto".',
    );
  if (options.outcome)
    throw new InputError(
      'A local surrogate explains the model, not the outcome. Turn the outcome off, or use the method "auto".',
    );
}

function widthOf(
  method: LimeMethod,
  { kernelWidth, maskedFeatures }: Options,
  playerCount: number,
): number | undefined {
  if (method === 'glime-auto' || method === 'dlime') return undefined;
  if (!MASKING.includes(method))
    return kernelWidth ?? (method === 'gradient' ? LIME_DEFAULTS.gradientStep : LIME_DEFAULTS.noiseWidth);
  if (maskedFeatures === undefined) return kernelWidth ?? LIME_DEFAULTS.maskWidth;
  if (kernelWidth !== undefined)
    throw new InputError(
      'The kernel width and the number of masked features set the same thing. Give only one.',
    );
  // Masking half takes an endless width, which JSON cannot hold.
  return Math.min(1e6, widthForMasked(maskedFeatures, playerCount));
}

/** A method that calls the model itself pays one row for each sample, whatever the game's evaluations cost. */
const rowsLeft = ({ game, control }: RowGame): number => control.budget * (game.rowsPerEvaluation ?? 1);

const siteBudget = ({ options }: Inquiry, rowGame: RowGame): number =>
  affordable(options, rowGame.game.playerCount, rowsLeft(rowGame));

function affordable({ budget }: Options, playerCount: number, available: number): number {
  if (budget !== undefined) return available;
  return Math.min(
    available,
    Math.max(DEFAULT_WORK.fewestSamples, Math.floor(DEFAULT_WORK.products / playerCount ** 2)),
  );
}

async function explainAtSite(
  { question, options }: Inquiry,
  method: LimeMethod,
  site: Site,
  control: LocalControl,
  fit: FitOptions & { width?: number },
): Promise<Finding> {
  if (method === 'gradient') return gradient(site, control, fit);
  if (method === 'dlime') {
    const { rowClusters = LIME_DEFAULTS.rowClusters } = options;
    const cache = clusterings.get(question) ?? new Cache<number[]>(1);
    clusterings.set(question, cache);
    return dlime(
      site,
      await cache.get(rowClusters, () => clusterRows(site.domain, rowClusters, control.checkpoint)),
      control,
      fit,
    );
  }
  if (method !== 'glime-auto')
    return noiseGlime(site, NOISE_OF[method as keyof typeof NOISE_OF], control, fit);
  const target = { radius: options.radius ?? LIME_DEFAULTS.radius, norm: options.radiusNorm };
  const { candidates } = await chooseSampler(site, target, control, fit);
  return {
    ...candidates[0].estimate,
    candidates: candidates.map(
      ({ noise, width, meanSquaredError, standardError, estimate: { collapsed } }) => ({
        noise,
        width,
        meanSquaredError,
        standardError,
        collapsed,
      }),
    ),
  };
}

/** With `scales`, slopes are given for one unit of the column. */
function attemptOf(
  { options }: Inquiry,
  row: number,
  { game, sent }: RowGame,
  estimate: LocalEstimate,
  scales?: Float64Array,
): LocalAttempt {
  const { exact, intercept, localPrediction, effectiveSamples, meanDistance, collapsed, warning } = estimate;
  const scaled = (values: Float64Array): number[] =>
    Array.from(values, (value, player) => value / (scales?.[player] ?? 1));
  const units = estimate.units.map((unit) => (scales && unit === 'slope' ? 'gradient' : unit));
  const samples = exact ? 2 ** units.filter((unit) => unit !== 'fixed').length : estimate.evaluations;
  return {
    explanation: {
      row,
      prediction: game.full[0],
      baseline: mean(game.empty),
      values: scaled(estimate.values),
      standardErrors: scaled(estimate.standardErrors),
      exact,
      converged: !collapsed && relativeError(estimate) <= (options.tolerance ?? DRAWN_DEFAULTS.tolerance),
      fit: {
        rSquared: estimate.localFit,
        units,
        intercept,
        localPrediction,
        samples,
        effectiveSamples: exact ? samples : effectiveSamples,
        meanDistance,
        collapsed,
        warning,
      },
    },
    sent: sent(),
    backgroundUsed: game.drawn ? undefined : estimate.partsUsed,
    warnings: warning ? [`Row ${row}: ${warning}`] : [],
  };
}

function idleWarnings(inquiry: Inquiry, method: LimeMethod): string[] {
  const idle = Object.entries(METHODS_OF).filter(
    ([key, methods]) => inquiry.options[key as keyof Options] !== undefined && !methods.includes(method),
  );
  const name = `The method ${quote(method)}`;
  return [
    ...(idle.length > 0 ? [`${name} has no use for ${listOf(idle.map(([key]) => key))}.`] : []),
    ...(MASKING.includes(method) ? [] : gameWarnings(inquiry, name)),
  ];
}

function gameWarnings({ game }: Inquiry, method: string): string[] {
  return game === 'marginal'
    ? []
    : [
        `${method} varies the row itself, so the ${game} game plays no part. The method "glime-binomial" does use it.`,
      ];
}
