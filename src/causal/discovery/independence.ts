/** A test of conditional independence for numbers, categories and groups of them. */
import { chiSquaredTail } from '../../math/distributions';
import { addScaled, dot, range, sum } from '../../math/vectors';
import {
  type Band,
  bandOf,
  BLOCK_ROWS,
  columnsBetween,
  crossProducts,
  type Direction,
  interceptBand,
  newDirections,
  numberBand,
  offsetsOf,
} from './design-matrix';
import { completeRows, type Measure } from './variables';

export interface Dependence {
  /** From 0 to 1: the size of the partial correlation for two numbers, Cramér's V for two categories. */
  effect: number;
  pValue: number;
  /** The rows that have all the columns of the test. */
  rowCount: number;
}

/** A variable as one of the tested pair, and as a condition. */
export interface Regressors {
  measures: Measure[];
  tested: Band[];
  given: Band[];
}

/** Normal scores at which a condition's effect may bend. A curve left in both residuals is a false alarm. */
const KNOTS = [-1, 0, 1];
const FEWEST_SPARE_ROWS = 10;

export function regressorsOf(measures: Measure[]): Regressors {
  const tested = measures.map(bandOf);
  const bends = measures
    .filter(({ levelCount }) => levelCount === 0)
    .flatMap(({ values }) =>
      KNOTS.map((knot) => numberBand(values.map((value) => Math.max(0, value - knot)))),
    );
  return { measures, tested, given: [...tested, ...bends] };
}

/** The sum over rows of the product of both variables' squared residuals. */
async function residualOverlap(
  bands: Band[],
  rows: Int32Array,
  left: Direction[],
  right: Direction[],
  checkpoint: () => Promise<void>,
): Promise<number> {
  const offsets = offsetsOf(bands);
  const directions = [...left, ...right];
  const weights = range(offsets.at(-1)!).map((column) =>
    Float64Array.from(directions, (direction) => direction.weights[column]),
  );
  const residuals = new Float64Array(directions.length);
  const [first, second] = [residuals.subarray(0, left.length), residuals.subarray(left.length)];
  const overlapOf = (block: Int32Array): number => {
    let total = 0;
    for (const row of block) {
      for (let place = 0; place < residuals.length; place++) residuals[place] = 0;
      for (let band = 0; band < bands.length; band++) {
        const value = bands[band].values[row];
        if (value !== 0) addScaled(residuals, weights[offsets[band] + bands[band].places[row]], value);
      }
      total += dot(first, first) * dot(second, second);
    }
    return total;
  };
  let overlap = 0;
  for (let start = 0; start < rows.length; start += BLOCK_ROWS) {
    await checkpoint();
    overlap += overlapOf(rows.subarray(start, start + BLOCK_ROWS));
  }
  return overlap;
}

/**
 * Regresses both variables on the conditions, and tests the residuals' canonical correlations by Pillai's
 * trace. Undefined when too few rows remain, or when the conditions determine one of the two.
 */
export async function testIndependence(
  [first, second]: Regressors[],
  conditions: Regressors[],
  checkpoint: () => Promise<void>,
): Promise<Dependence | undefined> {
  const measures = [first, second, ...conditions].flatMap((variable) => variable.measures);
  const tableRows = measures[0].values.length;
  const rows = completeRows(measures, tableRows);
  const given = [interceptBand(tableRows), ...conditions.flatMap((condition) => condition.given)];
  const bands = [...given, ...first.tested, ...second.tested];
  const offsets = offsetsOf(bands);
  const products = await crossProducts(bands, rows, checkpoint);

  const middle = given.length + first.tested.length;
  const known = newDirections(products, columnsBetween(offsets, 0, given.length));
  const left = newDirections(products, columnsBetween(offsets, given.length, middle), known);
  const right = newDirections(products, columnsBetween(offsets, middle, bands.length), known);
  const freedom = left.length * right.length;
  const residualRows = rows.length - known.length;
  if (freedom === 0 || residualRows < left.length + right.length + FEWEST_SPARE_ROWS) return undefined;

  const trace = sum(left.flatMap((a) => right.map((b) => dot(a.weights, b.products) ** 2)));
  // Residuals that are large in the same rows, as those of flags are, make the trace larger by chance.
  const overlap = await residualOverlap(bands, rows, left, right, checkpoint);
  const chanceShare = Math.max(1 / residualRows, overlap / freedom);
  return {
    effect: Math.min(1, Math.sqrt(trace / Math.min(left.length, right.length))),
    pValue: chiSquaredTail(trace / chanceShare, freedom),
    rowCount: rows.length,
  };
}
