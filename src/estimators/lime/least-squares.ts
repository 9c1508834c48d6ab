import { factorOf, inverseFrom } from '../../math/triangular';
import { dot, indexOfLargest, sum } from '../../math/vectors';
import type { Rows } from '../../models/rows';

/** Weighted sums of products about a centre. */
export interface Products {
  centre: Float64Array;
  centreScore: number;
  /** What a unit of weight pulls the centre by: 0 if the centre was given. */
  centrePull: number;
  /** Codes with codes, as a square. */
  gram: Float64Array;
  /** Codes with scores. */
  cross: Float64Array;
}

export interface Solution {
  coefficients: Float64Array;
  /** Of the gram matrix with the penalties on its diagonal. */
  inverse: Float64Array;
  penalties: Float64Array;
}

/** Keeps columns that repeat each other solvable, and shares their effect evenly. */
const JITTER = 1e-11;

/** How many rows of a loop that is quadratic in the width go between checkpoints. */
export const rowsAtOnce = (width: number): number => 2 * Math.ceil(2e6 / (width + 4) ** 2);

/** About the weighted means, unless a point is given that the fit must pass through. */
export async function productsOf(
  codes: Rows,
  scores: Float64Array,
  weights: Float64Array,
  checkpoint: () => Promise<void>,
  through?: { codes: Float64Array; score: number },
): Promise<Products> {
  const { count, width } = codes;
  const centre = through?.codes ?? weightedMeans(codes, weights);
  const centreScore = through?.score ?? weightedMeans({ count, width: 1, cells: scores }, weights)[0];
  const gram = new Float64Array(width * width);
  const cross = new Float64Array(width);
  const offsets = new Float64Array(width);
  const pause = rowsAtOnce(width);
  for (let start = 0; start < count; start += pause) {
    for (let sample = start; sample < Math.min(count, start + pause); sample++) {
      writeOffsets(codes, sample, centre, offsets);
      addProducts(offsets, scores[sample] - centreScore, weights[sample], gram, cross);
    }
    await checkpoint();
  }
  for (let row = 0; row < width; row++)
    for (let column = 0; column < row; column++) gram[column * width + row] = gram[row * width + column];
  return { centre, centreScore, centrePull: through ? 0 : 1 / sum(weights), gram, cross };
}

function addProducts(
  offsets: Float64Array,
  score: number,
  weight: number,
  gram: Float64Array,
  cross: Float64Array,
): void {
  const width = offsets.length;
  for (let row = 0; row < width; row++) {
    const weighted = weight * offsets[row];
    cross[row] += weighted * score;
    for (let column = 0; column <= row; column++) gram[row * width + column] += weighted * offsets[column];
  }
}

export function writeOffsets(
  { width, cells }: Rows,
  sample: number,
  centre: Float64Array,
  offsets: Float64Array,
): void {
  for (let column = 0; column < width; column++)
    offsets[column] = cells[sample * width + column] - centre[column];
}

/** Summed as offsets from the heaviest row, so that a constant column's mean is that constant exactly. */
function weightedMeans({ count, width, cells }: Rows, weights: Float64Array): Float64Array {
  const heaviest = indexOfLargest(weights) * width;
  const totals = new Float64Array(width);
  for (let row = 0; row < count; row++) {
    for (let column = 0; column < width; column++)
      totals[column] += weights[row] * (cells[row * width + column] - cells[heaviest + column]);
  }
  const weight = sum(weights);
  return totals.map((total, column) => cells[heaviest + column] + total / weight);
}

/** Ridge regression. A column that does not vary gets a coefficient of zero. */
export function solve({ gram, cross }: Pick<Products, 'gram' | 'cross'>, penalty: number): Solution {
  const width = cross.length;
  const penalties = cross.map((_, column) => Math.max(penalty + JITTER * gram[column * (width + 1)], 1e-150));
  const penalised = gram.slice();
  penalties.forEach((added, column) => (penalised[column * (width + 1)] += added));
  const inverse = inverseFrom(factorOf(penalised, 0));
  return { coefficients: multiply(inverse, cross), inverse, penalties };
}

/** A square matrix times a vector. */
export function multiply(
  square: Float64Array,
  vector: Float64Array,
  product: Float64Array = new Float64Array(vector.length),
): Float64Array {
  const width = vector.length;
  for (let row = 0; row < width; row++) {
    let total = 0;
    for (let column = 0; column < width; column++) total += square[row * width + column] * vector[column];
    product[row] = total;
  }
  return product;
}

export function residualsOf(
  codes: Rows,
  scores: Float64Array,
  { centre, centreScore }: Products,
  coefficients: Float64Array,
): Float64Array {
  const offsets = new Float64Array(codes.width);
  return scores.map((score, sample) => {
    writeOffsets(codes, sample, centre, offsets);
    return score - centreScore - dot(offsets, coefficients);
  });
}

/** Weights scaled so that the largest is 1, and the logarithm of what they were divided by. */
export function relativeWeights(logWeights: Float64Array): { weights: Float64Array; logScale: number } {
  const logScale = logWeights[indexOfLargest(logWeights)];
  return { weights: logWeights.map((logWeight) => Math.exp(logWeight - logScale)), logScale };
}
