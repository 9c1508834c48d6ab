import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { dot, mean, range, sum } from '../../math/vectors';
import { type Descent, MOST_ROUNDS, type Theory } from './descent';
import { LEAVES, type ObliviousTree } from './oblivious';

export interface Spectrum {
  /** Of the kernel matrix divided by the number of rows. */
  eigenvalues: number[];
  rowCount: number;
  step: number;
  /** From the start to the target, in the kernel's norm. */
  distance: number;
  /** A standard deviation. */
  noise: number;
}

/**
 * The last round before the local Rademacher complexity passes its bound, or one more than the limit on rounds.
 * The paper squares the distance, which would make the time depend on the labels' unit.
 */
export function stoppingTime({ eigenvalues, rowCount, step, distance, noise }: Spectrum): number {
  for (let rounds = 1; rounds <= MOST_ROUNDS + 1; rounds++) {
    const travelled = step * rounds;
    const complexity = Math.sqrt(sum(eigenvalues.map((value) => Math.min(value, 1 / travelled))) / rowCount);
    if (complexity > distance / (2 * Math.E * noise * travelled)) return rounds - 1;
  }
  return MOST_ROUNDS + 1;
}

/** For a kernel that has descended to about `target`, whose residuals then stand for the noise. */
export async function theoryOf(
  { leaves, descent }: { leaves: Uint8Array[]; descent: Descent },
  target: ObliviousTree[],
  checkpoint: () => Promise<void>,
): Promise<Theory> {
  const { fit, fitting, validation } = descent;
  const rowCount = fitting.length;
  const { gram, sizes } = await leafProducts(leaves, rowCount, checkpoint);
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(gram, { assumeSymmetric: true });
  const eigenvalues = realEigenvalues.map((value) => Math.max(0, Math.min(1, value)));

  // On leaves scaled as in the Gram matrix, the length of the coefficients is the kernel's norm.
  const coefficients = range(fit.outputs).map((output) =>
    sizes.map((size, leaf) => {
      const value = target[Math.floor(leaf / LEAVES)].values[(leaf % LEAVES) * fit.outputs + output];
      return value * Math.sqrt((leaves.length * size) / rowCount);
    }),
  );
  const squares = eigenvalues.map((_, at) => {
    const vector = Float64Array.from(eigenvectorMatrix.getColumn(at));
    return sum(coefficients.map((own) => dot(own, vector) ** 2));
  });

  fit.prepareStep(validation);
  const residuals = fit.step.weighted.subarray(rowCount * fit.outputs);
  const noise =
    Math.sqrt(dot(residuals, residuals) / validation.length) / mean(fit.step.weights.subarray(rowCount));
  const time = stoppingTime({ eigenvalues, rowCount, step: 1, distance: Math.sqrt(sum(squares)), noise });
  const left = eigenvalues.map((value) => (1 - value) ** Math.min(time, MOST_ROUNDS));
  return {
    stoppingTime: time,
    squaredBias: sum(left.map((share, at) => share ** 2 * eigenvalues[at] * squares[at])),
    variance: (noise ** 2 * sum(left.map((share) => (1 - share) ** 2))) / rowCount,
  };
}

/** The Gram matrix of all trees' leaves. It has the kernel's eigenvalues, and is far smaller. */
async function leafProducts(
  leaves: Uint8Array[],
  rowCount: number,
  checkpoint: () => Promise<void>,
): Promise<{ gram: Matrix; sizes: Float64Array }> {
  const size = LEAVES * leaves.length;
  const shared = range(size).map(() => new Float64Array(size));
  for (const [first, own] of leaves.entries()) {
    leaves.forEach((other, second) => {
      for (let row = 0; row < rowCount; row++)
        shared[first * LEAVES + own[row]][second * LEAVES + other[row]]++;
    });
    await checkpoint();
  }
  const sizes = Float64Array.from(shared, (counts, leaf) => counts[leaf]);
  const gram = shared.map((counts, first) =>
    counts.map((count, second) => count && count / (leaves.length * Math.sqrt(sizes[first] * sizes[second]))),
  );
  return { gram: new Matrix(gram), sizes };
}
