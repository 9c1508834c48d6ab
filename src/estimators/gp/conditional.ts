import type { Cluster } from '../../learn/gp/clusters';
import { type Kernel, productsOver } from '../../learn/gp/kernel';
import { type Basis, basisAt } from '../../learn/gp/process';
import type { Point } from '../../learn/gp/space';
import { factorOf } from '../../math/triangular';
import { addScaled, dot, range, sum } from '../../math/vectors';
import type { Embedded, Embedding } from './embedding';
import { EMPTY, FULL, type Plan } from './plan';

export interface Conditioning {
  /** Says which anchors resemble a row in the known features. */
  kernel: Kernel;
  anchors: Cluster[];
  ridge: number;
  /** The full coalition is worth the row's own value, and the empty one the anchors' mean. */
  isPinned: boolean;
}

/** How many numbers of the coalitions' factors are kept from row to row. The others are factored again. */
const MOST_KEPT = 25_000_000;

/** The conditional game by conditional mean embeddings: each worth is a weighted sum over the anchors and the row. */
export function conditionalEmbedding(basis: Basis, conditioning: Conditioning, plan: Plan): Embedding {
  const { kernel, anchors, isPinned } = conditioning;
  const centres = anchors.map(({ centre }) => centre);
  const total = sum(anchors.map(({ size }) => size));
  const shares = Float64Array.from(anchors, ({ size }) => size / total);
  const factorAt = factorsFor(conditioning, shares, plan);
  const anchorTerms = centres.map((centre) => basisAt(basis, centre));

  const remainderFrom = (point: Point): Float64Array => {
    const terms = basisAt(basis, point);
    return basis.kernel.against(point, centres).map((value, at) => value - dot(terms, anchorTerms[at]));
  };
  const amongAnchors = centres.map(remainderFrom);
  const combine = (terms: Float64Array[], weights: Float64Array): Float64Array => {
    const combined = new Float64Array(basis.inducing.length);
    weights.forEach((weight, at) => addScaled(combined, terms[at], weight));
    return combined;
  };

  return {
    plan,
    usesPlan: true,
    baseline: combine(anchorTerms, shares),

    async embed(point, checkpoint): Promise<Embedded> {
      const factors = kernel.factors(point, centres);
      const mixes: Float64Array[] = [];
      const traces = range(plan.playerCount).map(() => new Float64Array(centres.length + 1));
      for (const [at, members] of plan.coalitions.entries()) {
        if (at % 8 === 0) await checkpoint();
        // The row itself comes last.
        const mix = new Float64Array(centres.length + 1);
        if (isPinned && at === EMPTY) mix.set(shares);
        else if (isPinned && at === FULL) mix[centres.length] = 1;
        else mix.set(solvePacked(factorAt(at), productsOver(factors, plan.playerCount, members)));
        traces.forEach((trace, player) => addScaled(trace, mix, plan.effects[at][player]));
        mixes.push(mix);
      }
      const terms = [...anchorTerms, basisAt(basis, point)];
      return {
        point,
        traces,
        loadings: traces.map((trace) => combine(terms, trace)),
        worths(weights) {
          const heights = Float64Array.from(terms, (row) => dot(row, weights));
          return Promise.resolve(Float64Array.from(mixes, (mix) => dot(mix, heights)));
        },
      };
    },

    remainder(one, other) {
      const [fromOne, fromOther] = [one, other].map(({ point }) => remainderFrom(point));
      const corner =
        basis.kernel.between(one.point, other.point) -
        dot(basisAt(basis, one.point), basisAt(basis, other.point));
      const last = centres.length;
      const pushed = other.traces.map((trace) =>
        Float64Array.of(
          ...amongAnchors.map((row, at) => dot(row, trace) + fromOther[at] * trace[last]),
          dot(fromOne, trace) + corner * trace[last],
        ),
      );
      return Promise.resolve(one.traces.map((trace) => pushed.map((column) => dot(trace, column))));
    },
  };
}

/** Factors each coalition's kernel matrix when it is first needed. An anchor that stands for more rows gets less ridge. */
function factorsFor(
  { kernel, anchors, ridge }: Conditioning,
  shares: Float64Array,
  { playerCount, coalitions }: Plan,
): (coalition: number) => Float64Array {
  const size = anchors.length;
  const centres = anchors.map(({ centre }) => centre);
  const lowerHalf = centres.map((centre, at) => kernel.factors(centre, centres.slice(0, at + 1)));
  const kept: Float64Array[] = [];
  return (coalition) => {
    if (kept[coalition]) return kept[coalition];
    const gram = new Float64Array(size * size);
    lowerHalf.forEach((factors, row) => {
      gram.set(productsOver(factors, playerCount, coalitions[coalition]), row * size);
      gram[row * size + row] += ridge / (size * shares[row]);
    });
    const { cells } = factorOf(gram, 0);
    const packed = new Float64Array(startOf(size));
    for (let row = 0; row < size; row++)
      packed.set(cells.subarray(row * size, row * size + row + 1), startOf(row));
    if (coalition * packed.length < MOST_KEPT) kept[coalition] = packed;
    return packed;
  };
}

/** Factors are packed without their zeros, which lets twice as many be kept. */
const startOf = (row: number): number => (row * (row + 1)) >> 1;

function solvePacked(factor: Float64Array, vector: Float64Array): Float64Array {
  for (let row = 0; row < vector.length; row++) {
    const start = startOf(row);
    let rest = vector[row];
    for (let column = 0; column < row; column++) rest -= factor[start + column] * vector[column];
    vector[row] = rest / factor[start + row];
  }
  for (let row = vector.length - 1; row >= 0; row--) {
    const start = startOf(row);
    const solved = (vector[row] /= factor[start + row]);
    for (let column = 0; column < row; column++) vector[column] -= solved * factor[start + column];
  }
  return vector;
}
