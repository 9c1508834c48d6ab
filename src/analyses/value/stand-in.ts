import { retrainingGame, type RetrainingGame, type RetrainingRules } from '../../games/retraining/retraining';
import { SCORINGS } from '../../games/retraining/scores';
import { describeLearner, LEARNERS } from '../../learn/learners/catalog';
import { type Examples, joinExamples, type Learner, type Lesson } from '../../learn/learners/learner';
import type { Score } from '../../math/metrics';
import { InputError } from '../../protocol/errors';
import { DEFAULTS, type Options } from '../../protocol/options/options';
import { type LearnerName, VALUE_DEFAULTS, type ValueMetric } from '../../protocol/options/row-value';
import { quote } from '../../protocol/words';
import type { Job } from '../job';
import { ownLearnerOf } from './own-learner';
import type { Valuation } from './valuation';

/** The learner that is refitted in place of the user's model, and how it is scored. */
export interface StandIn {
  name: LearnerName;
  /** Such as "10 nearest neighbours". */
  title: string;
  metric: ValueMetric;
  /** What a score is, such as "accuracy". Higher is better. */
  unit: string;
  /** The training rows, with the validation rows as queries. */
  lesson: Lesson;
  /** A learner that predicts `judged`. By default it learns from the training rows. */
  learner(judged: Examples, training?: Examples): Learner;
  score(judged: Examples, predictions: Float64Array): Score;
  /** By default each training row is a player, and `learner(validation)` is scored on the validation rows. */
  game(changes?: Partial<RetrainingRules>): RetrainingGame;
}

const UNITS: Record<ValueMetric, string> = {
  accuracy: 'accuracy',
  auc: 'AUC',
  r2: 'R²',
  'cross-entropy': 'negative cross-entropy',
  'squared-error': 'negative squared error',
  'absolute-error': 'negative absolute error',
};
const FOR_CLASSES = ['logistic', 'accuracy', 'auc', 'cross-entropy'];

const LEAST_TO_SCALE = 10;

/** Scales come from the validation rows, so that no edit of the others moves them. But a few rows show no spread. */
export const isScaledByTraining = ({ wholeValidation }: Valuation): boolean =>
  wholeValidation.rows.count < LEAST_TO_SCALE;

function usualMetric({ task, validation }: Valuation): ValueMetric {
  if (task === 'classification') return 'accuracy';
  return new Set(validation.labels).size > 1 ? 'r2' : 'squared-error';
}

export function chooseStandIn(valuation: Valuation, options: Options, { checkpoint }: Job): StandIn {
  const { classes, columns, training, validation, wholeValidation } = valuation;
  const {
    learner: name = VALUE_DEFAULTS.learner,
    neighbours = VALUE_DEFAULTS.neighbours,
    valueMetric: metric = usualMetric(valuation),
  } = options;
  checkChoices(valuation, name, metric);
  const lesson: Lesson = {
    training,
    queries: validation.rows,
    reference: isScaledByTraining(valuation) ? joinExamples(training, wholeValidation) : wholeValidation,
    categorical: columns.map(({ kind }) => kind === 'category'),
    outputs: Math.max(1, classes.length),
    neighbours,
    checkpoint,
  };
  const { title, make } =
    name === 'model'
      ? ownLearnerOf(valuation, options.seed ?? DEFAULTS.seed)
      : { title: describeLearner(name, neighbours), make: LEARNERS[name] };
  const standIn: StandIn = {
    name,
    title,
    metric,
    unit: UNITS[metric],
    lesson,
    learner: (judged, known = training) => make({ ...lesson, training: known, queries: judged.rows }),
    score: ({ labels }, predictions) => SCORINGS[metric](labels, predictions),
    game: (changes = {}) =>
      retrainingGame({
        score: (predictions) => standIn.score(validation, predictions).value,
        players: training.rows.count,
        checkpoint,
        ...changes,
        learner: changes.learner ?? standIn.learner(validation),
      }),
  };
  return standIn;
}

function checkChoices({ task, target, validation }: Valuation, name: LearnerName, metric: ValueMetric): void {
  const unfit = [name, metric].find((choice) => FOR_CLASSES.includes(choice));
  if (task === 'regression' && unfit) {
    throw new InputError(
      `${quote(unfit)} is for classes, but ${quote(target)} holds numbers. Choose another ${unfit === name ? 'learner' : 'metric'}, or give --task classification.`,
    );
  }
  if (task === 'classification' && metric === 'absolute-error')
    throw new InputError(
      `${quote(metric)} is for numbers, but ${quote(target)} holds classes. Choose another metric.`,
    );
  if ((metric === 'r2' || metric === 'auc') && new Set(validation.labels).size < 2) {
    throw new InputError(
      `${quote(target)} is the same in all validation rows of ${validation.table.name}, so ${UNITS[metric]} has no meaning. Add rows, or choose another metric.`,
    );
  }
}
