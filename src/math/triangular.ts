import { range } from './vectors';

/** A lower triangular matrix, stored row by row in a square. */
export interface Triangle {
  size: number;
  cells: Float64Array;
}

/**
 * The Cholesky factor of the rows and columns `order` of a square covariance. `ridge` is added to the
 * diagonal, so that constant and duplicate columns are harmless and none is preferred to another.
 */
export function choleskyOf(covariance: Float64Array, order: number[], ridge: number): Triangle {
  const width = Math.round(Math.sqrt(covariance.length));
  const size = order.length;
  const cells = new Float64Array(size * size);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      let rest = covariance[order[row] * width + order[column]];
      for (let inner = 0; inner < column; inner++)
        rest -= cells[row * size + inner] * cells[column * size + inner];
      cells[row * size + column] =
        column < row ? rest / cells[column * size + column] : Math.sqrt(Math.max(rest, 0) + ridge);
    }
  }
  return { size, cells };
}

/** One row of the triangle times `vector`, over the columns from `start` up to `end`. */
export function rowProduct(
  { size, cells }: Triangle,
  row: number,
  vector: Float64Array,
  start: number,
  end: number,
): number {
  let total = 0;
  for (let column = start; column < end; column++) total += cells[row * size + column] * vector[column];
  return total;
}

/** Forward substitution in place, for entries `start` up to `end`. Those before are solved already. */
export function substitute(triangle: Triangle, vector: Float64Array, start: number, end: number): void {
  for (let row = start; row < end; row++) {
    const rest = vector[row] - rowProduct(triangle, row, vector, 0, row);
    vector[row] = rest / triangle.cells[row * triangle.size + row];
  }
}

/** The inverse of the matrix that `factor` is the Cholesky factor of. */
export function inverseFrom(factor: Triangle): Float64Array {
  const { size, cells } = factor;
  const inverse = new Float64Array(size * size);
  const solved = new Float64Array(size * size);
  for (let first = 0; first < size; first++) {
    const column = solved.subarray(first * size, (first + 1) * size);
    for (let row = first; row < size; row++)
      column[row] =
        (Number(row === first) - rowProduct(factor, row, column, first, row)) / cells[row * size + row];
    for (let second = 0; second <= first; second++) {
      const product = rowProduct({ size, cells: solved }, second, column, first, size);
      inverse[first * size + second] = inverse[second * size + first] = product;
    }
  }
  return inverse;
}

/** The Cholesky factor of a square matrix plus `ridge` times the identity. Only its lower half is read. */
export function factorOf(matrix: Float64Array, ridge: number): Triangle {
  return choleskyOf(matrix, range(Math.round(Math.sqrt(matrix.length))), ridge);
}

/** The inverse of the factor, times the vector. */
export function whiten(factor: Triangle, vector: Float64Array): Float64Array {
  const result = vector.slice();
  substitute(factor, result, 0, factor.size);
  return result;
}

/** The inverse of the factor's transpose, times the vector. */
export function substituteBack({ size, cells }: Triangle, vector: Float64Array): Float64Array {
  const result = vector.slice();
  for (let row = size - 1; row >= 0; row--) {
    const solved = (result[row] /= cells[row * size + row]);
    for (let column = 0; column < row; column++) result[column] -= solved * cells[row * size + column];
  }
  return result;
}

/** The inverse of the matrix that was factored, times the vector. */
export function solve(factor: Triangle, vector: Float64Array): Float64Array {
  return substituteBack(factor, whiten(factor, vector));
}

/** Adds `weight` times the vector's outer product to the lower half of a square matrix. */
export function addOuter(matrix: Float64Array, vector: Float64Array, weight: number): void {
  const size = vector.length;
  for (let row = 0; row < size; row++) {
    const scaled = weight * vector[row];
    for (let column = 0; column <= row; column++) matrix[row * size + column] += scaled * vector[column];
  }
}

/** Half the logarithm of the determinant of the matrix that was factored. */
export function halfLogDeterminant({ size, cells }: Triangle): number {
  return range(size).reduce((total, at) => total + Math.log(cells[at * size + at]), 0);
}
