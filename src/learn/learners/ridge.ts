import { factorOf, inverseFrom } from '../../math/triangular';
import { addScaled, dot } from '../../math/vectors';
import { blindGuess, type Fit, type Learner, type Lesson } from './learner';
import { addTerms, linearScores, termProduct, type Terms, termsFor } from './terms';

/** On squared coefficients of standardised terms. The intercept is all but free. */
const PENALTY = 1;
const INTERCEPT_PENALTY = 1e-4;

/** Ridge regression, on the label or on a flag for each class. A further row is a rank-one update. */
export function ridgeLearner(lesson: Lesson): Learner {
  const { known, asked } = termsFor(lesson);
  const { outputs, training } = lesson;
  const { width } = known;
  const guess = blindGuess(lesson);
  const targetOf = (row: number, output: number): number =>
    (outputs > 1 ? Number(training.labels[row] === output) : training.labels[row]) - guess[0];
  const runOf = (cells: Float64Array, run: number): Float64Array =>
    cells.subarray(run * width, (run + 1) * width);

  const fitFrom = (inverse: Float64Array, coefficients: Float64Array): Fit => ({
    add(row) {
      const gain = new Float64Array(width);
      for (let term = 0; term < width; term++) gain[term] = termProduct(known, row, inverse, term * width);
      const leverage = 1 + termProduct(known, row, gain, 0);
      for (let output = 0; output < outputs; output++) {
        const miss = targetOf(row, output) - termProduct(known, row, coefficients, output * width);
        addScaled(runOf(coefficients, output), gain, miss / leverage);
      }
      for (let term = 0; term < width; term++) addScaled(runOf(inverse, term), gain, -gain[term] / leverage);
    },
    predict() {
      const scores = linearScores(asked, coefficients);
      for (let at = 0; at < scores.length; at++) scores[at] += guess[0];
      return Promise.resolve(outputs > 1 ? asShares(scores, outputs) : scores);
    },
    copy: () => fitFrom(inverse.slice(), coefficients.slice()),
  });

  return {
    isIncremental: true,
    fit(rows) {
      const inverse = inverseFrom(factorOf(penalisedProducts(known, rows), 0));
      const coefficients = new Float64Array(outputs * width);
      for (let output = 0; output < outputs; output++) {
        const moments = new Float64Array(width);
        for (let at = 0; at < rows.length; at++)
          addTerms(known, rows[at], targetOf(rows[at], output), moments, 0);
        for (let term = 0; term < width; term++)
          coefficients[output * width + term] = dot(runOf(inverse, term), moments);
      }
      return fitFrom(inverse, coefficients);
    },
  };
}

function penalisedProducts(terms: Terms, rows: ArrayLike<number>): Float64Array {
  const { width, starts, places, values } = terms;
  const products = new Float64Array(width * width);
  for (let term = 0; term < width; term++) products[term * width + term] = term ? PENALTY : INTERCEPT_PENALTY;
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    for (let at = starts[row]; at < starts[row + 1]; at++)
      addTerms(terms, row, values[at], products, places[at] * width);
  }
  return products;
}

/** The classes' scores sum to 1, but some may be negative. */
function asShares(scores: Float64Array, outputs: number): Float64Array {
  for (let start = 0; start < scores.length; start += outputs) {
    let total = 0;
    for (let at = start; at < start + outputs; at++) total += scores[at] = Math.max(scores[at], 0);
    for (let at = start; at < start + outputs; at++) scores[at] /= total;
  }
  return scores;
}
