import type { Process } from '../../learn/gp/process';
import type { Point } from '../../learn/gp/space';
import { whiten } from '../../math/triangular';
import { dot } from '../../math/vectors';
import type { Plan } from './plan';

export type Checkpoint = () => Promise<void>;

/** One row's Shapley values as a linear map of the function that is explained. It holds for any posterior. */
export interface Embedded {
  point: Point;
  /** For each player, its Shapley value in each basis function. */
  loadings: Float64Array[];
  /** For each player, what `Embedding.remainder` needs. */
  traces: Float64Array[];
  /** The worth of each of the plan's coalitions, for the sum of basis functions with these weights. */
  worths: (weights: Float64Array, checkpoint: Checkpoint) => Promise<Float64Array>;
}

/** A game for all functions of a Gaussian process at once. */
export interface Embedding {
  plan: Plan;
  /** The loadings come from the plan's coalitions, and not from a closed form. */
  usesPlan: boolean;
  /** The mean of each basis function over the background. */
  baseline: Float64Array;
  embed(point: Point, checkpoint: Checkpoint): Promise<Embedded>;
  /** The covariance of two rows' Shapley values in what the basis leaves out, at an amplitude of 1. */
  remainder(first: Embedded, second: Embedded, checkpoint: Checkpoint): Promise<number[][]>;
}

/** The posterior covariance between the first row's Shapley values and the second's, which may be the same. */
export async function covarianceOf(
  embedding: Embedding,
  { precision, amplitude }: Pick<Process, 'amplitude' | 'precision'>,
  [first, second]: [Embedded, Embedded],
  checkpoint: Checkpoint,
): Promise<number[][]> {
  const spreadOf = ({ loadings }: Embedded): Float64Array[] => loadings.map((row) => whiten(precision, row));
  const left = spreadOf(first);
  const right = second === first ? left : spreadOf(second);
  const remainder = await embedding.remainder(first, second, checkpoint);
  return left.map((a, row) => right.map((b, column) => dot(a, b) + amplitude * remainder[row][column]));
}
