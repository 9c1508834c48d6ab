import type { LearnerName } from '../../protocol/options/row-value';
import { countOf } from '../../protocol/words';
import type { Learner, Lesson } from './learner';
import { logisticLearner } from './logistic';
import { neighboursLearner } from './neighbours';
import { ridgeLearner } from './ridge';
import { BOOSTING_RULES, boostingLearner, TREE_RULES, treeLearner } from './trees';

/** The learners that Attrix brings itself. */
type BuiltIn = Exclude<LearnerName, 'model'>;

export const LEARNERS: Record<BuiltIn, (lesson: Lesson) => Learner> = {
  neighbours: neighboursLearner,
  ridge: ridgeLearner,
  logistic: logisticLearner,
  tree: treeLearner,
  boosting: boostingLearner,
};

/** For the middle of a sentence. */
export function describeLearner(name: BuiltIn, neighbours: number): string {
  return {
    neighbours: countOf(neighbours, 'nearest neighbour'),
    ridge: 'ridge regression',
    logistic: 'logistic regression',
    tree: `a tree of depth ${TREE_RULES.depth}`,
    boosting: `${BOOSTING_RULES.rounds} boosted trees of depth ${BOOSTING_RULES.depth}`,
  }[name];
}
