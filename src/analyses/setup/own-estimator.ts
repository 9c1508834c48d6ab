import type { Estimator } from '../../models/model';
import { InputError } from '../../protocol/errors';
import type { Setup } from './setup';

/** What the learner `model` refits. */
export function ownEstimator(setup: Setup | undefined): Estimator {
  if (setup?.model.estimator) return setup.model.estimator;
  const cause = setup ? `${setup.model.name} does not say how it was trained` : 'there is no model';
  throw new InputError(
    `The learner "model" refits a scikit-learn estimator, but ${cause}. Choose a .joblib or .pkl file as the model, or another learner.`,
  );
}
