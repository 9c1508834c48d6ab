import { addTerms, termProduct, type Terms } from '../../learn/learners/terms';
import type { Random } from '../../math/random';
import { softmax } from '../../math/softmax';
import { sum } from '../../math/vectors';

const BATCH = 10;

/** What the clients learn from. A regression's labels are standardised. */
export interface Federation {
  terms: Terms;
  labels: Float64Array;
  /** 1 for a regression; otherwise the number of classes. */
  outputs: number;
  /** Each client's rows. */
  clients: number[][];
  learningRate: number;
}

/** One epoch of a linear or softmax regression on a client's rows, by small batches, from the shared weights. */
export function trainLocally(
  federation: Federation,
  client: number,
  shared: Float64Array,
  random: Random,
): Float64Array {
  const { terms, outputs, learningRate } = federation;
  const weights = shared.slice();
  const rows = random.shuffle([...federation.clients[client]]);
  for (let first = 0; first < rows.length; first += BATCH) {
    const batch = rows.slice(first, first + BATCH);
    const errors = batch.map((row) => errorsOf(federation, row, weights));
    batch.forEach((row, at) => {
      for (let output = 0; output < outputs; output++)
        addTerms(
          terms,
          row,
          (-learningRate * errors[at][output]) / batch.length,
          weights,
          output * terms.width,
        );
    });
  }
  return weights;
}

function errorsOf(
  { terms, labels, outputs, learningRate }: Federation,
  row: number,
  weights: Float64Array,
): Float64Array {
  const scores = new Float64Array(outputs);
  for (let output = 0; output < outputs; output++)
    scores[output] = termProduct(terms, row, weights, output * terms.width);
  if (outputs > 1) {
    softmax(scores);
    scores[labels[row]] -= 1;
    return scores;
  }
  // A squared error has no bound, so a full step on a far-out row would overshoot and diverge.
  let length = 0;
  for (let at = terms.starts[row]; at < terms.starts[row + 1]; at++) length += terms.values[at] ** 2;
  scores[0] = (scores[0] - labels[row]) / Math.max(1, learningRate * length);
  return scores;
}

/** The mean of some vectors, each counted by its share. Those with no share are not read. */
export function blend(vectors: ArrayLike<number>[], shares: ArrayLike<number>): Float64Array {
  const blended = new Float64Array(vectors[0].length);
  const total = sum(shares);
  vectors.forEach((vector, index) => {
    const share = shares[index] / total;
    if (share !== 0) for (let at = 0; at < blended.length; at++) blended[at] += share * vector[at];
  });
  return blended;
}
