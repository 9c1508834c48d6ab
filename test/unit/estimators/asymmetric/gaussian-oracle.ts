import { Matrix, solve } from 'ml-matrix';

/** A cause G, its effect D and a third feature C: standard normals under f = G + D + 5C. */
export const CORRELATIONS = new Matrix([
  [1, 0.8, 0.3],
  [0.8, 1, 0.3],
  [0.3, 0.3, 1],
]);
export const WEIGHTS = [1, 1, 5];
export const ROW = [1, 2, -1];

/** The mean of every feature, given that the `known` ones have these values. */
export function conditionalMeans(known: number[], values: number[]): number[] {
  if (known.length === 0) return [0, 0, 0];
  const shares = solve(
    CORRELATIONS.selection(known, known),
    Matrix.columnVector(known.map((at) => values[at])),
  );
  return CORRELATIONS.selection([0, 1, 2], known).mmul(shares).to1DArray();
}

export const predict = (values: ArrayLike<number>): number =>
  WEIGHTS.reduce((total, weight, at) => total + weight * values[at], 0);
