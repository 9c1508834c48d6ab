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
