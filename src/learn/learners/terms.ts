import { type Rows, sliceRows } from '../../models/rows';
import { learnDesign, type LinearDesign, termsOf } from '../linear/design';
import type { Lesson } from './learner';

/** The terms of a linear model that are not zero. Those of a row stand from `starts[row]` to the next start. */
export interface Terms {
  count: number;
  width: number;
  starts: ArrayLike<number>;
  places: ArrayLike<number>;
  values: ArrayLike<number>;
}

/** How many rows are spelt out in full at a time. */
const BLOCK = 1024;

export function termsFor({ training, queries, reference, categorical }: Lesson): {
  known: Terms;
  asked: Terms;
} {
  const design = learnDesign(reference.rows, categorical);
  return { known: sparseTerms(design, training.rows), asked: sparseTerms(design, queries) };
}

function sparseTerms(design: LinearDesign, rows: Rows): Terms {
  const width = design.termCount;
  const [starts, places, values]: number[][] = [[0], [], []];
  for (let first = 0; first < rows.count; first += BLOCK) {
    termsOf(design, sliceRows(rows, first, first + BLOCK)).cells.forEach((value, at) => {
      if (value !== 0) {
        places.push(at % width);
        values.push(value);
      }
      if (at % width === width - 1) starts.push(values.length);
    });
  }
  return {
    count: rows.count,
    width,
    starts: Int32Array.from(starts),
    places: Int32Array.from(places),
    values: Float64Array.from(values),
  };
}

/** A row's terms times the run of `width` coefficients that begins at `first`. */
export function termProduct(terms: Terms, row: number, coefficients: Float64Array, first: number): number {
  const { starts, places, values } = terms;
  let total = 0;
  for (let at = starts[row], end = starts[row + 1]; at < end; at++)
    total += values[at] * coefficients[first + places[at]];
  return total;
}

/** Adds a multiple of a row's terms to the run that begins at `first`. */
export function addTerms(
  terms: Terms,
  row: number,
  factor: number,
  totals: Float64Array,
  first: number,
): void {
  const { starts, places, values } = terms;
  for (let at = starts[row], end = starts[row + 1]; at < end; at++)
    totals[first + places[at]] += factor * values[at];
}

/** One run of scores for each row, from one run of coefficients for each output. */
export function linearScores(terms: Terms, coefficients: Float64Array): Float64Array {
  const outputs = coefficients.length / terms.width;
  const scores = new Float64Array(terms.count * outputs);
  for (let row = 0; row < terms.count; row++) {
    for (let output = 0; output < outputs; output++)
      scores[row * outputs + output] = termProduct(terms, row, coefficients, output * terms.width);
  }
  return scores;
}
