import { addScaled, indexOfLargest, largestMagnitude, range } from '../../math/vectors';
import { multiply, type Products, solve } from './least-squares';

/** The point of the path at which a column enters. */
export interface Entry {
  column: number;
  coefficients: Float64Array;
  /** Each column's product with the residuals. */
  correlations: Float64Array;
  /** The other columns that were still out. */
  rivals: number[];
}

export interface LassoPath {
  /** The columns that are in at the end, in order of entry. */
  order: number[];
  /** A column that drops out and returns has two. */
  entries: Entry[];
}

/** Correlations this far below the first are rounding: the columns that are in fit the scores exactly. */
const EXHAUSTED = 1e-7;

/** Least-angle regression with the lasso's drops (Efron et al.), until `wanted` columns are in or none is of use. */
export async function lassoPath(
  { gram, cross }: Pick<Products, 'gram' | 'cross'>,
  wanted: number,
  checkpoint: () => Promise<void>,
): Promise<LassoPath> {
  const width = cross.length;
  const coefficients = new Float64Array(width);
  const correlations = cross.slice();
  const path: LassoPath = { order: [], entries: [] };
  const { order, entries } = path;
  let level = largestMagnitude(cross);
  const floor = EXHAUSTED * level;

  // Each event is a column that enters if it is out, and drops if it is in.
  let column = indexOfLargest(cross.map(Math.abs));
  for (let events = 0; level > floor && events < 8 * width; events++) {
    if (order.includes(column)) {
      order.splice(order.indexOf(column), 1);
      coefficients[column] = 0;
    } else {
      order.push(column);
      const rivals = range(width).filter((other) => !order.includes(other));
      entries.push({
        column,
        coefficients: coefficients.slice(),
        correlations: correlations.slice(),
        rivals,
      });
      if (order.length >= Math.min(wanted, width)) break;
    }
    const direction = equiangular(gram, correlations, order);
    const falls = multiply(gram, direction);
    const steps = correlations.map((correlation, other) => {
      if (order.includes(other))
        return coefficients[other] * direction[other] < 0
          ? -coefficients[other] / direction[other]
          : Infinity;
      // A correlation that falls as fast as the level never meets it, as with a copy of a column that is in.
      const meeting = (sign: number): number =>
        sign * falls[other] < 1 - 1e-9
          ? Math.max(0, level - sign * correlation) / (1 - sign * falls[other])
          : Infinity;
      return Math.min(meeting(1), meeting(-1));
    });
    column = indexOfLargest(steps.map((step) => -step));
    const step = Math.min(level, steps[column]);
    addScaled(coefficients, direction, step);
    addScaled(correlations, falls, -step);
    level -= step;
    await checkpoint();
  }
  return path;
}

/** The change in the coefficients that lowers the correlations of all the columns that are in by 1. */
function equiangular(gram: Float64Array, correlations: Float64Array, order: number[]): Float64Array {
  const width = correlations.length;
  const { coefficients } = solve(
    {
      gram: Float64Array.from(order.flatMap((row) => order.map((column) => gram[row * width + column]))),
      cross: Float64Array.from(order, (column) => Math.sign(correlations[column])),
    },
    0,
  );
  const direction = new Float64Array(width);
  order.forEach((column, place) => (direction[column] = coefficients[place]));
  return direction;
}
