import { fitRidge, predictLinear } from '../../learn/linear/fit';
import { binFeatures } from '../../learn/trees/bins';
import { fitBoosting, predictBoosted } from '../../learn/trees/boosting';
import { Random } from '../../math/random';
import { mean, norm, range } from '../../math/vectors';
import { pickRows, type Rows } from '../../models/rows';

export type Learner = 'ridge' | 'trees';

export interface MediatorOptions {
  learner: Learner;
  categorical: boolean[];
  seed: number;
  checkpoint: () => Promise<void>;
}

export interface MediatorSummary {
  /** For each reference row, from a fit that did not see it. */
  outOfFold: Float64Array;
  /** The share of the mediator's variance that these explain. */
  rSquared: number;
  /** For new rows: the mean of the folds' fits. */
  predict: (rows: Rows) => Float64Array;
}

export const FOLDS = 5;

/** Predicts a mediator from a wide player's columns. Rows whose label is NaN are predicted but not learned from. */
export async function fitMediatorSummary(
  rows: Rows,
  labels: Float64Array,
  options: MediatorOptions,
): Promise<MediatorSummary> {
  const shuffled = new Random(options.seed).shuffle(range(rows.count));
  const labelled = shuffled.filter((row) => !Number.isNaN(labels[row]));
  const unlabelled = shuffled.filter((row) => Number.isNaN(labels[row]));
  const outOfFold = new Float64Array(rows.count);
  const fits: MediatorSummary['predict'][] = [];
  for (const fold of range(FOLDS)) {
    const training = labelled.filter((_, place) => place % FOLDS !== fold);
    const heldOut = [...labelled, ...unlabelled].filter((_, place) => place % FOLDS === fold);
    fits.push(
      await fit(
        pickRows(rows, training),
        Float64Array.from(training, (row) => labels[row]),
        options,
      ),
    );
    fits[fold](pickRows(rows, heldOut)).forEach((prediction, at) => (outOfFold[heldOut[at]] = prediction));
  }

  const centre = mean(labelled.map((row) => labels[row]));
  const error = norm(labelled.map((row) => labels[row] - outOfFold[row]));
  const spread = norm(labelled.map((row) => labels[row] - centre));
  const predict = (given: Rows): Float64Array => {
    const predictions = fits.map((each) => each(given));
    return predictions[0].map((_, row) => mean(predictions.map((each) => each[row])));
  };
  return { outOfFold, rSquared: spread > 0 ? 1 - (error / spread) ** 2 : 0, predict };
}

async function fit(
  rows: Rows,
  labels: Float64Array,
  { learner, categorical, seed, checkpoint }: MediatorOptions,
): Promise<MediatorSummary['predict']> {
  if (learner === 'ridge') {
    // The best penalty if the columns together explain half of the mediator's variance.
    const model = await fitRidge(rows, labels, { categorical, ridge: rows.width, checkpoint });
    return (given) => predictLinear(model, given);
  }
  const options = { loss: 'squared', rounds: 60, depth: 3, seed, checkpoint } as const;
  const booster = await fitBoosting(binFeatures(rows, categorical), labels, options);
  return (given) => predictBoosted(booster, given);
}
