import { minimise } from '../../math/minimise';
import { softmax } from '../../math/softmax';
import { addScaled, dot, range } from '../../math/vectors';
import type { Learner, Lesson } from './learner';
import { type Refit, refittingLearner } from './refitting';
import { addTerms, linearScores, termProduct, type Terms, termsFor } from './terms';

/** On squared coefficients of standardised terms, and on intercepts, so that an absent class keeps a finite score. */
const PENALTY = 1;

/** Logistic regression. It has one best fit, so starting from an earlier one only saves steps. */
export function logisticLearner(lesson: Lesson): Learner {
  const { known, asked } = termsFor(lesson);
  const { outputs } = lesson;
  const refit: Refit<Float64Array> = async (rows, last) => {
    const coefficients = await solve(lesson, known, rows, last);
    const predictions = linearScores(asked, coefficients);
    for (let at = 0; at < predictions.length; at += outputs) softmax(predictions, at, at + outputs);
    return { predictions, memory: coefficients };
  };
  return {
    ...refittingLearner(lesson, refit),
    warmed: async () => refittingLearner(lesson, refit, await solve(lesson, known, range(known.count))),
  };
}

async function solve(
  { outputs, training, checkpoint }: Lesson,
  terms: Terms,
  rows: number[],
  start: Float64Array = new Float64Array(outputs * terms.width),
): Promise<Float64Array> {
  const { width, starts, places, values } = terms;
  const shifted = (shift: Float64Array): Float64Array => shift.map((step, at) => start[at] + step);
  const objective = async (shift: Float64Array, gradient: Float64Array): Promise<number> => {
    await checkpoint?.();
    const coefficients = shifted(shift);
    const loss = crossEntropy(terms, training.labels, rows, coefficients, gradient);
    addScaled(gradient, coefficients, PENALTY);
    return loss + (PENALTY * dot(coefficients, coefficients)) / 2;
  };
  const squares = new Float64Array(width);
  for (const row of rows)
    for (let at = starts[row]; at < starts[row + 1]; at++) squares[places[at]] += values[at] ** 2;
  const scales = start.map((_, at) => 1 / (PENALTY + squares[at % width] / outputs));
  return shifted(await minimise(objective, scales));
}

/** The summed loss of some rows. Only differences from the first class matter, so that class needs no pass over them. */
function crossEntropy(
  terms: Terms,
  labels: Float64Array,
  rows: number[],
  coefficients: Float64Array,
  gradient: Float64Array,
): number {
  const { width } = terms;
  const leads = coefficients.map((coefficient, at) => coefficient - coefficients[at % width]);
  const scores = new Float64Array(coefficients.length / width);
  let loss = 0;
  gradient.fill(0);
  for (const row of rows) {
    scores[0] = 0;
    for (let output = 1; output < scores.length; output++)
      scores[output] = termProduct(terms, row, leads, output * width);
    loss -= scores[labels[row]];
    loss += softmax(scores);
    scores[labels[row]] -= 1;
    for (let output = 1; output < scores.length; output++)
      addTerms(terms, row, scores[output], gradient, output * width);
  }
  for (let at = width; at < gradient.length; at++) gradient[at % width] -= gradient[at];
  return loss;
}
