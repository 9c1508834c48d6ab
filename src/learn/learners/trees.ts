import { softmax } from '../../math/softmax';
import { range } from '../../math/vectors';
import { pickRows } from '../../models/rows';
import { binFeatures, type Features } from '../trees/bins';
import { boostedScores, type Booster, fitBoosting } from '../trees/boosting';
import { fitClassForest, fitForest, predictForest } from '../trees/forest';
import { type Learner, type Lesson, pickExamples } from './learner';
import { refittingLearner } from './refitting';

/** As in Namba et al. */
export const TREE_RULES = { depth: 5, leastLeafRows: 2 };
export const BOOSTING_RULES = { depth: 3, leastLeafRows: 5, rounds: 40, learningRate: 0.25 };
/** How many of the last rounds a warm start fits anew. */
const WARM_ROUNDS = 8;
const BINS = 64;

/** One decision tree. */
export function treeLearner(lesson: Lesson): Learner {
  const { outputs, queries, checkpoint } = lesson;
  const options = { ...TREE_RULES, treeCount: 1, rowShare: 1, columnsPerSplit: Infinity, checkpoint };
  return refittingLearner(lesson, async (rows) => {
    const { features, labels } = binned(lesson, rows);
    const forest = await (outputs > 1
      ? fitClassForest(features, labels, outputs, options)
      : fitForest(features, { count: labels.length, width: 1, cells: labels }, options));
    return { predictions: predictForest(forest, queries) };
  });
}

/** Boosted trees. A warm start keeps the first rounds of the fit to all rows, and so remembers absent rows. */
export function boostingLearner(lesson: Lesson): Learner {
  const { outputs, queries, training } = lesson;
  const everyRow = range(training.rows.count);
  const predictionsOf = (scores: Float64Array): { predictions: Float64Array } => {
    for (let at = 0; outputs > 1 && at < scores.length; at += outputs) softmax(scores, at, at + outputs);
    return { predictions: scores };
  };
  const cold = async (rows: number[]): Promise<{ predictions: Float64Array }> =>
    predictionsOf(boostedScores(await boost(lesson, rows, BOOSTING_RULES.rounds), queries));
  return {
    ...refittingLearner(lesson, cold),
    async warmed() {
      const kept = await boost(lesson, everyRow, BOOSTING_RULES.rounds - WARM_ROUNDS);
      const known = { count: everyRow.length, width: outputs, cells: boostedScores(kept, training.rows) };
      const asked = boostedScores(kept, queries);
      return refittingLearner(lesson, async (rows) => {
        const rest = await boost(lesson, rows, WARM_ROUNDS, pickRows(known, rows).cells);
        return predictionsOf(boostedScores(rest, queries).map((score, at) => score + asked[at]));
      });
    },
  };
}

function boost(
  lesson: Lesson,
  rows: number[],
  rounds: number,
  startingScores?: Float64Array,
): Promise<Booster> {
  const { outputs: classCount, checkpoint } = lesson;
  const { features, labels } = binned(lesson, rows);
  const loss = classCount > 1 ? 'softmax' : 'squared';
  return fitBoosting(features, labels, {
    ...BOOSTING_RULES,
    rounds,
    loss,
    classCount,
    startingScores,
    checkpoint,
  });
}

function binned(
  { training, categorical }: Lesson,
  picks: number[],
): { features: Features; labels: Float64Array } {
  const { rows, labels } = pickExamples(training, picks);
  return { features: binFeatures(rows, categorical, BINS), labels };
}
