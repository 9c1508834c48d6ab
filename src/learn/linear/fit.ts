import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { minimise } from '../../math/minimise';
import { softmax } from '../../math/softmax';
import { type Rows, sliceRows } from '../../models/rows';
import { learnDesign, type LinearDesign, termsOf } from './design';

export interface LinearOptions {
  categorical?: readonly boolean[];
  /** The penalty on squared coefficients of standardised terms. Must be positive. */
  ridge?: number;
  checkpoint?: () => Promise<void>;
}

export interface LinearModel {
  design: LinearDesign;
  /** 1 for a regression; otherwise the number of classes. */
  outputs: number;
  /** One run of `outputs` coefficients for each term. */
  coefficients: Float64Array;
}

/** About how many multiplications to do between checkpoints. */
const WORK = 4e6;

export async function fitRidge(
  rows: Rows,
  labels: Float64Array,
  options: LinearOptions = {},
): Promise<LinearModel> {
  const { categorical = [], ridge = 1e-3, checkpoint } = options;
  const design = learnDesign(rows, categorical);
  const { width, cells } = termsOf(design, rows);
  const products = Array.from({ length: width }, () => new Float64Array(width));
  const moments = new Float64Array(width);
  const stride = Math.ceil(WORK / width ** 2);
  for (let row = 0; row < rows.count; row++) {
    for (let term = 0; term < width; term++) {
      const value = cells[row * width + term];
      if (value === 0) continue;
      moments[term] += value * labels[row];
      for (let other = 0; other < width; other++) products[term][other] += value * cells[row * width + other];
    }
    if (row % stride === 0) await checkpoint?.();
  }
  for (let term = 1; term < width; term++) products[term][term] += ridge;
  const solution = new CholeskyDecomposition(new Matrix(products)).solve(Matrix.columnVector(moments));
  return { design, outputs: 1, coefficients: Float64Array.from(solution.getColumn(0)) };
}

/** Logistic regression for two or more classes, counted from 0. */
export async function fitLogistic(
  rows: Rows,
  labels: Float64Array,
  classCount: number,
  options: LinearOptions = {},
): Promise<LinearModel> {
  const { categorical = [], ridge = 0.1, checkpoint } = options;
  const design = learnDesign(rows, categorical);
  const terms = termsOf(design, rows);
  const stride = Math.ceil(WORK / (4 * terms.width * classCount));

  // Intercepts are penalised too, so that a class without rows keeps a finite score.
  const objective = async (coefficients: Float64Array, gradient: Float64Array): Promise<number> => {
    let loss = 0;
    for (let at = 0; at < coefficients.length; at++) {
      gradient[at] = ridge * coefficients[at];
      loss += (gradient[at] * coefficients[at]) / 2;
    }
    for (let start = 0; start < rows.count; start += stride) {
      const some = sliceRows(terms, start, start + stride);
      loss += crossEntropy(some, labels.subarray(start), coefficients, gradient);
      await checkpoint?.();
    }
    return loss;
  };
  const squares = new Float64Array(terms.width);
  terms.cells.forEach((value, at) => (squares[at % terms.width] += value * value));
  const scales = new Float64Array(terms.width * classCount).map(
    (_, at) => 1 / (ridge + squares[Math.floor(at / classCount)] / classCount),
  );
  return { design, outputs: classCount, coefficients: await minimise(objective, scales) };
}

/** One run for each row: the prediction, or each class's probability. */
export function predictLinear({ design, outputs, coefficients }: LinearModel, rows: Rows): Float64Array {
  const scores = scoresOf(termsOf(design, rows), coefficients);
  for (let at = 0; outputs > 1 && at < scores.length; at += outputs) softmax(scores, at, at + outputs);
  return scores;
}

function scoresOf({ count, width, cells }: Rows, coefficients: Float64Array): Float64Array {
  const outputs = coefficients.length / width;
  const scores = new Float64Array(count * outputs);
  for (let row = 0; row < count; row++) {
    for (let term = 0; term < width; term++) {
      const value = cells[row * width + term];
      if (value === 0) continue;
      for (let output = 0; output < outputs; output++)
        scores[row * outputs + output] += value * coefficients[term * outputs + output];
    }
  }
  return scores;
}

/** The summed loss of the rows, whose gradient is added to `gradient`. */
function crossEntropy(
  terms: Rows,
  labels: Float64Array,
  coefficients: Float64Array,
  gradient: Float64Array,
): number {
  const { count, width, cells } = terms;
  const outputs = coefficients.length / width;
  const errors = scoresOf(terms, coefficients);
  let loss = 0;
  for (let row = 0; row < count; row++) {
    const start = row * outputs;
    loss -= errors[start + labels[row]];
    loss += softmax(errors, start, start + outputs);
    errors[start + labels[row]] -= 1;
    for (let term = 0; term < width; term++) {
      const value = cells[row * width + term];
      if (value === 0) continue;
      for (let output = 0; output < outputs; output++)
        gradient[term * outputs + output] += value * errors[start + output];
    }
  }
  return loss;
}
