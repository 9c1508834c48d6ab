import { minimise } from '../../math/minimise';
import { softmax } from '../../math/softmax';
import { range } from '../../math/vectors';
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
  const scores = new Float64Array(outputs);
  const objective = async (shift: Float64Array, gradient: Float64Array): Promise<number> => {
    await checkpoint?.();
    const coefficients = shifted(shift);
    let loss = 0;
    for (let at = 0; at < coefficients.length; at++) {
      gradient[at] = PENALTY * coefficients[at];
      loss += (gradient[at] * coefficients[at]) / 2;
    }
    for (const row of rows) {
      const label = training.labels[row];
      for (let output = 0; output < outputs; output++)
        scores[output] = termProduct(terms, row, coefficients, output * width);
      loss -= scores[label];
      loss += softmax(scores);
      scores[label] -= 1;
      for (let output = 0; output < outputs; output++)
        addTerms(terms, row, scores[output], gradient, output * width);
    }
    return loss;
  };
  const squares = new Float64Array(width);
  for (const row of rows)
    for (let at = starts[row]; at < starts[row + 1]; at++) squares[places[at]] += values[at] ** 2;
  const scales = start.map((_, at) => 1 / (PENALTY + squares[at % width] / outputs));
  return shifted(await minimise(objective, scales));
}
