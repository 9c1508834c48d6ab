import { enumerationCost } from '../../../estimators/exact';
import type { Valuing } from '../../../estimators/federated/round';
import { owenCost } from '../../../estimators/owen/owen';
import { permutationCost } from '../../../estimators/shapley/design';
import { SCORINGS } from '../../../games/retraining/scores';
import { makeFolds } from '../../../math/folds';
import type { Score } from '../../../math/metrics';
import { Moments } from '../../../math/moments';
import { Random } from '../../../math/random';
import { range } from '../../../math/vectors';
import { CLIENT_DEFAULTS } from '../../../protocol/options/client';
import type { ValuedClients } from '../../../protocol/results/client-values';
import { InputError } from '../../../protocol/errors';
import { DEFAULTS, type Options } from '../../../protocol/options/options';
import { countOf, quote } from '../../../protocol/words';
import type { Job } from '../../job';
import type { Part, Valuation } from '../valuation';

/** The spread of the values among this many groups of validation rows gives their standard errors. */
const GROUPS = 10;
const MOST_EXACT_CLIENTS = 16;

/** How a round's clients are valued. Its slices are random groups of validation rows, and then those of each class. */
export interface Appraisal extends Valuing {
  metric: string;
  score: (labels: Float64Array, predictions: Float64Array) => Score;
  description: string;
  /** From the values on each slice: the error that the choice of validation rows leaves, and the values by class. */
  readSlices(bySlice: Float64Array[]): { rowErrors: Float64Array; byClass: ValuedClients['byClass'] };
}

type Labelled = Pick<Valuation, 'task' | 'classes' | 'target'> & {
  validation: Pick<Part, 'table' | 'labels'>;
};

export function appraisalOf(
  { task, classes, target, validation }: Labelled,
  count: number,
  usualBudget: number,
  options: Options,
  job: Job,
): Appraisal {
  const { labels, table } = validation;
  if (labels.length < 2 || (task === 'regression' && new Set(labels).size < 2))
    throw new InputError(
      `${table.name} has too few different values of ${quote(target)} to validate on. Add rows.`,
    );
  const { seed = DEFAULTS.seed } = options;
  const groups = makeFolds(labels.length, Math.min(GROUPS, labels.length), new Random(seed)).map(
    ({ heldOut }) => heldOut,
  );
  const members = classes
    .map((name, label) => ({ name, rows: range(labels.length).filter((row) => labels[row] === label) }))
    .filter(({ rows }) => rows.length > 0);
  const estimator = chooseEstimator(count, usualBudget, options);
  return {
    ...estimator,
    metric: task === 'regression' ? 'R²' : 'accuracy',
    score: SCORINGS[task === 'regression' ? 'r2' : 'accuracy'],
    description: describeEstimator(estimator),
    slices: [...groups, ...members.map(({ rows }) => rows)],
    checkpoint: job.checkpoint,
    readSlices(bySlice) {
      const spread = new Moments(bySlice[0].length);
      for (const values of bySlice.slice(0, groups.length)) spread.add(values);
      const byClass = members.map(({ name }, at) => ({
        class: name,
        values: [...bySlice[groups.length + at]],
      }));
      return {
        rowErrors: spread.estimate().standardErrors,
        byClass: byClass.length > 0 ? byClass : undefined,
      };
    },
  };
}

type Estimator = Omit<Valuing, 'slices' | 'checkpoint'>;

function chooseEstimator(count: number, usualBudget: number, options: Options): Estimator {
  const {
    clientMethod = 'auto',
    clientCoalitions: given,
    owenLevels: levels = CLIENT_DEFAULTS.levels,
    walkTruncation: truncation = CLIENT_DEFAULTS.truncation,
  } = options;
  const affordable = enumerationCost(count) <= (given ?? usualBudget) ? 'exact' : 'owen';
  const method = clientMethod === 'auto' ? affordable : clientMethod;
  if (method === 'exact' && count > MOST_EXACT_CLIENTS)
    throw new InputError(
      `Exact values of ${count} clients in a round would take too long. Use --method owen.`,
    );
  const least = {
    exact: enumerationCost(count),
    owen: 2 * owenCost(count, levels),
    permutation: 2 * permutationCost(count),
    'owen-walks': 1,
  }[method];
  if (given !== undefined && given < least)
    throw new InputError(
      `The method ${quote(method)} needs ${least} coalitions for ${countOf(count, 'client')}. Raise --coalitions.`,
    );
  const usual = method === 'owen-walks' ? CLIENT_DEFAULTS.walks * count : Math.max(usualBudget, 2 * least);
  return { method, budget: given ?? usual, levels, truncation };
}

function describeEstimator({ method, budget, levels, truncation }: Estimator): string {
  const cost = `${countOf(budget, 'coalition')} a round`;
  return {
    exact: 'Shapley values from every coalition.',
    owen: `Shapley values by Owen sampling with antithetic pairs, at ${countOf(levels, 'level')} and up to ${cost}.`,
    permutation: `Shapley values by permutation sampling, with up to ${cost}.`,
    'owen-walks': `The paper's masked walks, at ${countOf(levels, 'level')}, truncation ${truncation} and about ${cost}. They are biased, and no Shapley values.`,
  }[method];
}
