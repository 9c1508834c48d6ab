import path from 'node:path';
import { attributeChange, type ChangeShares, type Request } from '../../estimators/drift/attribute';
import { MOST_TRAINING_ROWS } from '../../estimators/drift/split';
import { byMagnitude } from '../../protocol/wording/describe';
import type { DriftCauses, DriftResult, DriftSummary } from '../../protocol/results/drift';
import { type Attribution, DRIFT_DEFAULTS } from '../../protocol/options/drift';
import { InputError } from '../../protocol/errors';
import { DEFAULTS, type Options, type Study } from '../../protocol/options/options';
import { RANK_DEFAULTS } from '../../protocol/options/rank';
import { RESULT_VERSION } from '../../protocol/results/results';
import { countOf } from '../../protocol/words';
import type { Job, Offer } from '../job';
import type { Loader } from '../setup/loader';
import { movedColumns } from '../moved-columns';
import { type Factorisation, factorise } from './mechanisms';
import { checkColumns, checkWeights } from './overlap';
import { joined, readSamples, rowsOf, type Samples } from './samples';
import { chooseStatistic } from './statistic';

/** Quadratic learners have a term for each pair of columns. */
const MOST_QUADRATIC_COLUMNS = 30;
/** A share this small beside the statistic is a rounding error, however small its standard error. */
const ROUNDING = 1e-9;

/** Which columns moved between two tables, and which mechanisms changed the outcome. */
export async function drift(
  study: Study,
  loader: Loader,
  job: Job,
  offer: Offer<DriftResult> = () => undefined,
): Promise<DriftCauses> {
  const { options } = study;
  const samples = await readSamples(study, loader, job);
  await job.checkpoint();
  const { counts, outcome, tables } = samples;
  const settings = settingsOf(options, samples);
  const { statistic, quantity } = chooseStatistic(outcome, joined(outcome.values), counts, options);
  const columns = await movedColumns(
    [...new Map(samples.columns.map((column) => [column.name, column])).values()],
    settings.alpha,
    job,
  );
  const { setAside, warnings } = checkColumns(samples, columns);
  const summary: DriftSummary = {
    schemaVersion: RESULT_VERSION,
    analysis: 'drift',
    warnings: [...samples.warnings, ...warnings],
    model: study.model && path.basename(study.model),
    data: tables[0].name,
    new: tables[1].name,
    graph: samples.graph?.name,
    target: study.target,
    seed: settings.seed,
    alpha: settings.alpha,
    rowCounts: counts,
    outcome: samples.kind,
    statistic: options.driftStatistic ?? 'mean',
    quantity,
    columns,
    setAside: setAside.map(({ name }) => name),
  };
  offer(() => summary, true);
  await job.checkpoint();

  const factorisation = factorise(samples, setAside);
  const { mechanisms, direct } = factorisation;
  const { attribution, caveats } = chooseAttribution(options, mechanisms.length);
  const request = { ...settings, attribution, direct, checkpoint: job.checkpoint, progress: job.progress };
  const problem = { ...rowsOf(samples), mechanisms };
  await job.checkpoint();
  const shares = await attributeChange(problem, statistic, request);
  const result = withCauses(summary, factorisation, shares, request);
  return {
    ...result,
    warnings: [...result.warnings, ...checkWeights(result), ...caveats, ...caveatsOf(result)],
  };
}

function settingsOf(
  options: Options,
  { counts, columns }: Samples,
): Omit<Request, 'attribution' | 'direct' | keyof Job> {
  const { driftRegressions: regressions = 'boosting', driftWeights: weights = 'boosting' } = options;
  const isQuadratic = regressions === 'quadratic' || weights === 'quadratic' || weights === 'automatic';
  if (isQuadratic && columns.length > MOST_QUADRATIC_COLUMNS) {
    throw new InputError(
      `Quadratic and automatic learners take at most ${MOST_QUADRATIC_COLUMNS} columns, and there are ${columns.length}. Choose boosting or linear ones.`,
    );
  }
  const isLarge = counts[0] + counts[1] > DRIFT_DEFAULTS.largeRows;
  return {
    method: options.driftMethod ?? 'multiply-robust',
    regressions,
    weights,
    folds: options.driftFolds ?? (isLarge ? DRIFT_DEFAULTS.largeFolds : DRIFT_DEFAULTS.folds),
    orders: options.driftOrders,
    seed: options.seed ?? DEFAULTS.seed,
    alpha: options.alpha ?? RANK_DEFAULTS.alpha,
  };
}

/** Shapley values cost about the cube of the mechanisms, so with many they must be asked for. */
function chooseAttribution(
  { driftAttribution, driftOrders }: Options,
  count: number,
): { attribution: Attribution; caveats: string[] } {
  if (driftAttribution || driftOrders || count <= DRIFT_DEFAULTS.mostShapleyMechanisms)
    return { attribution: driftAttribution ?? 'shapley', caveats: [] };
  return {
    attribution: 'path',
    caveats: [
      `Shapley values of ${count} mechanisms would take minutes, so these shares change causes before their effects. ` +
        'Group some columns, or give --attribution shapley to wait for them.',
    ],
  };
}

function withCauses(
  summary: DriftSummary,
  { names, mechanisms, notes }: Factorisation,
  { shares, reach, total, before, after, sampled, ...found }: ChangeShares,
  { attribution, method, regressions, weights, folds }: Request,
): DriftCauses {
  const places = names.map((_, place) => mechanisms.findIndex((mechanism) => mechanism.place === place));
  const values = places.map((at) => shares[at]?.value ?? 0);
  const standardErrors = places.map((at) => shares[at]?.standardError ?? 0);
  const floor = ROUNDING * Math.max(Math.abs(before), Math.abs(after));
  const isCapped = Math.max(...summary.rowCounts) * (1 - 1 / folds || 1) > MOST_TRAINING_ROWS;
  return {
    ...summary,
    mechanisms: names,
    values,
    standardErrors,
    criticalValue: reach,
    significant: byMagnitude(values)
      .filter((at) => Math.abs(values[at]) > Math.max(floor, reach * standardErrors[at]))
      .map((at) => names[at]),
    total: total.value,
    totalStandardError: total.standardError,
    oldValue: before,
    newValue: after,
    naturalEffects: found.natural,
    overlap: places.map((at) => found.overlaps[at] ?? { effectiveShare: 1, clippedShare: 0 }),
    effectiveShare: found.leastEffectiveShare,
    attribution,
    method,
    regressions,
    weights,
    folds,
    orders: sampled && { count: sampled.orders, standardErrors: places.map((at) => sampled.errors[at] ?? 0) },
    converged: sampled?.converged ?? true,
    notes: isCapped
      ? [
          ...notes,
          `Learners were fitted to at most ${countOf(MOST_TRAINING_ROWS, 'row')} of each table, and all rows were scored.`,
        ]
      : notes,
  };
}

function caveatsOf({ method, folds, regressions, weights, converged, orders }: DriftCauses): string[] {
  const caveats = [
    method !== 'multiply-robust' &&
      `The ${method} estimator is biased where its learner is wrong. Its intervals, which are as wide as the multiply-robust ones, do not cover that.`,
    folds === 1 &&
      [regressions, weights].includes('boosting') &&
      'Without cross-fitting, boosting makes the intervals too narrow. Use two or more folds.',
    !converged &&
      `Sampling ${orders?.count} orders left an error that widens the intervals. Raise --orders, or choose the path attribution.`,
  ];
  return caveats.filter((caveat) => caveat !== false);
}
