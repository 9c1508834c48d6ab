import { standardError } from '../../math/moments';
import { addScaled, dot } from '../../math/vectors';
import type { Rows } from '../../models/rows';
import { multiply, type Products, rowsAtOnce, type Solution, writeOffsets } from './least-squares';
import { divide, type Neighbourhood } from './neighbourhood';

export interface Regression extends Products, Solution {
  codes: Rows;
  weights: Float64Array;
  residuals: Float64Array;
}

export interface Jackknife {
  standardErrors: Float64Array;
  /** Each sample's residual under the fit that leaves its block out. */
  misses: Float64Array;
}

/** A block that alone decides a coefficient would divide by zero. */
const LEAST_SLACK = 1e-9;

/** Leaves out each block in turn, in closed form. For single samples this is the HC3 sandwich. */
export async function jackknife(
  regression: Regression,
  layout: Pick<Neighbourhood, 'blocks' | 'period'>,
  checkpoint: () => Promise<void>,
): Promise<Jackknife> {
  const { count, width } = regression.codes;
  const { size, blocks, groups } = divide(layout, count);
  const misses = new Float64Array(count);
  const leaveOut = leavingOut(regression, size, misses);

  const [shift, squares, fourths] = [0, 0, 0].map(() => new Float64Array(width));
  const pause = rowsAtOnce(width);
  let done = 0;
  for (let group = 0; group < groups; group++) {
    shift.fill(0);
    for (let block = group; block < blocks; block += groups) {
      leaveOut(block * size, shift);
      if ((done += size) % pause === 0) await checkpoint();
    }
    for (let column = 0; column < width; column++) {
      const square = shift[column] * shift[column];
      squares[column] += square;
      fourths[column] += square * square;
    }
  }
  const standardErrors = squares.map((square, column) => {
    // Satterthwaite's count: few when a handful of blocks make up the variance.
    const freedom = Math.min(groups - 1, (3 * square ** 2) / fourths[column] || 1);
    return standardError((square * groups) / (groups - 1), freedom);
  });
  return { standardErrors, misses };
}

/** A function that writes the misses of the block at `start`, and adds its pull on the fit to `shift`. */
function leavingOut(
  { codes, weights, residuals, centre, centrePull, inverse }: Regression,
  size: number,
  misses: Float64Array,
): (start: number, shift: Float64Array) => void {
  const offsets = [0, 1].map(() => new Float64Array(codes.width));
  const pulls = [0, 1].map(() => new Float64Array(codes.width));
  return (start, shift) => {
    for (let member = 0; member < size; member++) {
      writeOffsets(codes, start + member, centre, offsets[member]);
      multiply(inverse, offsets[member], pulls[member]);
    }
    const firstSlack = 1 - weights[start] * (centrePull + dot(offsets[0], pulls[0]));
    if (size === 1) misses[start] = residuals[start] / Math.max(firstSlack, LEAST_SLACK);
    else {
      const next = start + 1;
      const secondSlack = 1 - weights[next] * (centrePull + dot(offsets[1], pulls[1]));
      const link = centrePull + dot(offsets[0], pulls[1]);
      const slack = Math.max(
        firstSlack * secondSlack - weights[start] * weights[next] * link ** 2,
        LEAST_SLACK,
      );
      misses[start] = (secondSlack * residuals[start] + weights[next] * link * residuals[next]) / slack;
      misses[next] = (firstSlack * residuals[next] + weights[start] * link * residuals[start]) / slack;
    }
    for (let member = 0; member < size; member++)
      addScaled(shift, pulls[member], weights[start + member] * misses[start + member]);
  };
}
