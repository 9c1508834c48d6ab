import { logOf } from '../math/metrics';

/** How far each of some guesses is from the full prediction, in nats. All hold one number for each output. */
export type Divergence = (full: Float64Array, guesses: Float64Array) => Float64Array;

export const classDivergence: Divergence = (full, guesses) => {
  const logs = full.map(logOf);
  return new Float64Array(guesses.length / full.length).map((_, guess) => {
    let total = 0;
    for (let output = 0; output < full.length; output++)
      total += full[output] * (logs[output] - logOf(guesses[guess * full.length + output]));
    return total;
  });
};

/** Each label is a yes or a no of its own, so the divergences of the two answers add up. */
export const labelDivergence: Divergence = (full, guesses) => {
  const against = (probabilities: Float64Array): Float64Array => probabilities.map((share) => 1 - share);
  const ofNo = classDivergence(against(full), against(guesses));
  return classDivergence(full, guesses).map((ofYes, guess) => ofYes + ofNo[guess]);
};

/** A regression's outputs are taken as the means of normal distributions with these variances. */
export function normalDivergence(variances: ArrayLike<number>): Divergence {
  return (full, guesses) =>
    new Float64Array(guesses.length / full.length).map((_, guess) => {
      let total = 0;
      for (let output = 0; output < full.length; output++)
        total += (full[output] - guesses[guess * full.length + output]) ** 2 / (2 * (variances[output] || 1));
      return total;
    });
}

/** The SHAP-KL game: the closer a coalition's guess is to the full prediction, the nearer its worth is to 0. */
export function klWorths(
  full: Float64Array,
  guesses: Float64Array,
  divergence = classDivergence,
): Float64Array {
  return divergence(full, guesses).map((nats) => 0 - nats);
}
