import { learnDesign, termsOf } from '../../learn/linear/design';
import { factorOf, substitute } from '../../math/triangular';
import { norm, range } from '../../math/vectors';
import type { Rows } from '../../models/rows';
import type { OutlierCheck } from '../../protocol/results/fastshap';
import { agreement } from '../ranks/agreement';

/** The covariance of more terms than this would take too long, and could not be estimated well. */
const MOST_TERMS = 600;

/** Keeps a category that the reference rows barely have from being infinitely far. */
const RIDGE = 0.01;

/** Each row's Mahalanobis distance from the centre of the reference rows. Undefined for a very wide table. */
export function mahalanobis(
  rows: Rows,
  reference: Rows,
  categorical: readonly boolean[],
): number[] | undefined {
  const design = learnDesign(reference, categorical);
  const { termCount: size } = design;
  if (size > MOST_TERMS) return undefined;
  const { cells, count } = termsOf(design, reference);
  const moments = new Float64Array(size * size);
  for (let start = 0; start < cells.length; start += size) {
    for (let first = 0; first < size; first++) {
      const share = cells[start + first] / count;
      for (let second = 0; second <= first && share !== 0; second++)
        moments[first * size + second] += share * cells[start + second];
    }
  }
  // The first term is the intercept, so solving for it centres the others.
  for (let term = 1; term < size; term++) moments[term * size + term] += RIDGE;
  const factor = factorOf(moments, 0);
  const terms = termsOf(design, rows).cells;
  return range(rows.count).map((row) => {
    const own = terms.subarray(row * size, (row + 1) * size);
    substitute(factor, own, 0, size);
    return norm(own.subarray(1));
  });
}

export function outlierCheck(distances: number[] | undefined, errors: number[]): OutlierCheck | undefined {
  if (!distances) return undefined;
  const { spearman = 0 } = agreement(Float64Array.from(distances), Float64Array.from(errors));
  return { distances, errors, rankCorrelation: spearman };
}
