import { relativeError } from '../../../estimators/estimate';
import { scalesOf, type Site } from '../../../estimators/lime/axes';
import { binNeighbourhood } from '../../../estimators/lime/bins';
import { chooseSampler } from '../../../estimators/lime/choose-sampler';
import { dlime } from '../../../estimators/lime/dlime';
import { type Encoder, fitEncoder } from '../../../estimators/lime/encoder';
import type { LocalControl } from '../../../estimators/lime/local';
import { binomialGlime, lime } from '../../../estimators/lime/masks';
import { gradient, noiseGlime } from '../../../estimators/lime/noise';
import { clusterRows } from '../../../estimators/lime/row-clusters';
import { type StableEstimate, stableLime, type StableOptions } from '../../../estimators/lime/stable';
import type { FitOptions, LocalEstimate } from '../../../estimators/lime/surrogate';
import { mean } from '../../../math/vectors';
import { LIME_DEFAULTS, type LimeMethod } from '../../../protocol/options/lime';
import type { LocalFit } from '../../../protocol/results/local-fit';
import { DRAWN_DEFAULTS } from '../../../protocol/options/options';
import type { RowExplanation } from '../../../protocol/results/results';
import { Latest } from '../../cache';
import { countOf } from '../../../protocol/words';
import { InputError } from '../../../protocol/errors';
import type { Job } from '../../job';
import type { Attempt } from '../black-box';
import type { Inquiry } from '../inquiry';
import { boundsOf } from './bounds';
import { affordable, checkLocal, gameWarnings, MASKING, unusedOptionWarnings, widthOf } from './settings';
import type { Question } from '../question';
import { playRow, type RowGame } from '../row-game';
import { domainOf } from '../rules/rules';

export interface LocalAttempt extends Attempt {
  explanation: RowExplanation & { fit: LocalFit };
  warnings?: string[];
}

type Finding = LocalEstimate & Pick<LocalFit, 'candidates' | 'encoder'>;

const NOISE_OF = {
  'glime-gaussian': 'gaussian',
  'glime-laplace': 'laplace',
  'glime-uniform': 'uniform',
  smoothgrad: 'gaussian',
} as const;

const clusterings = new Latest<Question, number[]>();
const encoders = new Latest<Question, Encoder>();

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
    const toAttempt = (finding: Finding): LocalAttempt => {
      const attempt = attemptOf(inquiry, row, rowGame, finding, scales);
      const { candidates, encoder } = finding;
      const fit = { ...attempt.explanation.fit, width: candidates?.[0].width ?? width, candidates, encoder };
      attempt.explanation.fit = { ...fit, ...boundsOf(method, fit) };
      return {
        ...attempt,
        warnings: [...(attempt.warnings ?? []), ...unusedOptionWarnings(inquiry, method)],
      };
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

/** With fewer, every column has two values at most, and would pass for a category. */
export const FEWEST_REFERENCE_ROWS = 3;

export function siteOf(question: Question, { own, score, game }: RowGame): Site {
  const { count } = question.background;
  if (count < FEWEST_REFERENCE_ROWS) {
    throw new InputError(
      `This method takes each column's spread from the background, which has only ${countOf(count, 'row')}. Use a larger one, or the method "glime-binomial".`,
    );
  }
  return { domain: domainOf(question), score, row: own, prediction: game.full[0] };
}

/** A method that calls the model itself pays one row for each sample, whatever the game's evaluations cost. */
const rowsLeft = ({ game, control }: RowGame): number => control.budget * (game.rowsPerEvaluation ?? 1);

const siteBudget = ({ options }: Inquiry, rowGame: RowGame): number =>
  affordable(options, rowGame.game.playerCount, rowsLeft(rowGame));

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
    const clusters = await clusterings.get(question, [rowClusters], () =>
      clusterRows(site.domain, rowClusters, control.checkpoint),
    );
    return dlime(site, clusters, control, fit);
  }
  if (method === 'alime') {
    const { encode, ...encoder } = await encoders.get(question, [], () =>
      fitEncoder(site.domain, control.checkpoint),
    );
    return { ...(await noiseGlime(site, 'gaussian', control, { ...fit, encode })), encoder };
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
  rowGame: RowGame,
  estimate: LocalEstimate,
  scales?: Float64Array,
): LocalAttempt {
  const { game } = rowGame;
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
    sent: rowGame.sent(),
    backgroundUsed: game.drawn ? undefined : estimate.partsUsed,
    warnings: warning ? [`Row ${row}: ${warning}`] : [],
  };
}
