import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import type { Random } from '../../math/random';
import { range, sum } from '../../math/vectors';

/** The seats of a coalition. It stands for itself and its complement. */
export type Pair = Set<number>;

/** Sizes follow the Shapley kernel, so that all pairs weigh the same in the regression. */
export function drawPair(seats: number, random: Random): Pair {
  for (;;) {
    const size = 1 + random.below(seats - 1);
    if (random.next() * size * (seats - size) < seats - 1) return new Set(random.sample(seats, size));
  }
}

/** Sets the flags of each pair's coalition, and then of its complement. */
export function writePairs(pairs: Pair[], players: number[], playerCount: number, members: Uint8Array): void {
  pairs.forEach((pair, index) =>
    players.forEach((player, seat) => (members[(2 * index + +!pair.has(seat)) * playerCount + player] = 1)),
  );
}

/** Half the gap between a pair's two worths, less what an even split of the total explains. */
export function surplusOf(pair: Pair, seats: number, gap: number, total: number): number {
  return gap / 2 - (pair.size / seats - 0.5) * total;
}

/** Least squares of the pairs' surpluses. */
export interface PairFit {
  /** How far each seat's value lies from an even split. */
  offsets(surpluses: Float64Array): number[];
  /** The jackknife (HC3) variances of the offsets. */
  variances(surpluses: Float64Array): number[];
}

/** Undefined if some value would rest on one pair or none. */
export function fitPairs(pairs: Pair[], seats: number): PairFit | undefined {
  // Centring the flags builds the values' fixed sum into the regression.
  const centred = new Matrix(
    pairs.map((pair) => range(seats).map((seat) => +pair.has(seat) - pair.size / seats)),
  );
  const gram = new SingularValueDecomposition(centred.transpose().mmul(centred).add(1));
  const effects = centred.mmul(gram.inverse());
  const leverages = Matrix.mul(effects, centred).sum('row');
  if (gram.condition > 1e9 || leverages.some((leverage) => leverage > 1 - 1e-9)) return undefined;

  const offsets = (surpluses: Float64Array): number[] =>
    Matrix.rowVector(surpluses).mmul(effects).to1DArray();
  const variances = (surpluses: Float64Array): number[] => {
    const fitted = centred.mmul(Matrix.columnVector(offsets(surpluses)));
    const misses = surpluses.map((surplus, pair) => (surplus - fitted.get(pair, 0)) / (1 - leverages[pair]));
    return range(seats).map((seat) => sum(misses.map((miss, pair) => (miss * effects.get(pair, seat)) ** 2)));
  };
  return { offsets, variances };
}
