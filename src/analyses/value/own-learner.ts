import type { Learner, Lesson } from '../../learn/learners/learner';
import { ownModelLearner } from '../../learn/learners/own-model';
import { InputError } from '../../protocol/errors';
import { quote } from '../../protocol/words';
import { ownEstimator } from '../setup/own-estimator';
import type { Valuation } from './valuation';

/** The study's model as the learner of a valuation, whose warnings hear of fits that fail. */
export function ownLearnerOf(
  { setup, columns, warnings }: Valuation,
  seed: number,
): { title: string; make: (lesson: Lesson) => Learner } {
  const estimator = ownEstimator(setup);
  const inputs = (setup?.slots ?? []).map(({ column: name = '' }) => {
    const column = columns.findIndex((other) => other.name === name);
    if (column >= 0) return { column, levels: columns[column].levels };
    throw new InputError(
      `The model takes ${quote(name)}, which is no feature here, so it cannot be refitted. Choose another learner.`,
    );
  });
  const warning = `${estimator.title} could not be fitted to some sets of rows, which predict their mean label instead.`;
  const onFailure = (message: string): void => {
    if (!warnings.some((other) => other.startsWith(warning)))
      warnings.push(`${warning} ${message.split('\n')[0]}`);
  };
  return {
    title: `the model's own ${estimator.title}`,
    make: (lesson) => ownModelLearner(lesson, { estimator, inputs, seed, onFailure }),
  };
}
