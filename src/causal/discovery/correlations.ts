/** Correlations of columns with missing values, by expectation maximisation for a Gaussian. */
import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { largestMagnitude, range } from '../../math/vectors';
import { type Band, BLOCK_ROWS, bandOf, crossProducts, interceptBand, offsetsOf } from './design-matrix';
import { completeRows, type Measure } from './variables';

/** Keeps the matrix invertible when one column determines another. */
const RIDGE = 1e-6;
const TOLERANCE = 1e-3;
const MOST_ROUNDS = 50;

/** Rows of one block that lack the same columns. */
interface Pattern {
  missing: number[];
  rows: number[];
}

function findPatterns(bands: Band[], rowCount: number): Pattern[] {
  const offsets = offsetsOf(bands);
  const patterns = new Map<string, Pattern>();
  for (let row = 0; row < rowCount; row++) {
    const missing: number[] = [];
    bands.forEach(({ values, width }, band) => {
      if (Number.isNaN(values[row])) missing.push(...range(width).map((place) => offsets[band] + place));
    });
    if (missing.length === 0) continue;
    const key = `${Math.floor(row / BLOCK_ROWS)}:${missing.join()}`;
    const pattern = patterns.get(key) ?? { missing, rows: [] };
    pattern.rows.push(row);
    patterns.set(key, pattern);
  }
  return [...patterns.values()];
}

function invert(matrix: ArrayLike<number>[]): Float64Array[] {
  const inverse = new CholeskyDecomposition(new Matrix(matrix)).solve(Matrix.eye(matrix.length));
  // Rounding leaves the two halves slightly apart, and the next decomposition would refuse that.
  return matrix.map((row, a) =>
    Float64Array.from(row, (_, b) => (inverse.get(a, b) + inverse.get(b, a)) / 2),
  );
}

/**
 * Adds the expected products that involve a missing cell. Row `a` of `sums` gets those of the missing column
 * `a`, halved where the other is missing too, so that `sums` and its transpose add up to the whole.
 */
function addExpected(
  bands: Band[],
  { missing, rows }: Pattern,
  precision: Float64Array[],
  sums: Float64Array[],
): void {
  const offsets = offsetsOf(bands);
  const covariance = invert(missing.map((a) => missing.map((b) => precision[a][b])));
  const places = new Int32Array(bands.length);
  const values = new Float64Array(bands.length);
  const pulls = new Float64Array(missing.length);
  const expected = new Float64Array(missing.length);
  for (const row of rows) {
    for (let band = 0; band < bands.length; band++) {
      places[band] = offsets[band] + bands[band].places[row];
      values[band] = bands[band].values[row] || 0;
    }
    pulls.fill(0);
    expected.fill(0);
    for (let a = 0; a < missing.length; a++) {
      const weights = precision[missing[a]];
      for (let band = 0; band < bands.length; band++) pulls[a] -= weights[places[band]] * values[band];
      for (let b = 0; b < missing.length; b++) expected[b] += covariance[a][b] * pulls[a];
    }
    for (let a = 0; a < missing.length; a++) {
      const sum = sums[missing[a]];
      for (let band = 0; band < bands.length; band++) sum[places[band]] += expected[a] * values[band];
      for (let b = 0; b < missing.length; b++)
        sum[missing[b]] += (expected[a] * expected[b] + covariance[a][b]) / 2;
    }
  }
}

/** From mean products, of which the first row, the intercept's, holds the means. */
function standardise(moments: Float64Array[]): Float64Array[] {
  const covariance = (a: number, b: number): number => moments[a][b] - moments[0][a] * moments[0][b];
  const columns = range(moments.length).slice(1);
  return columns.map((a) =>
    Float64Array.from(columns, (b) => covariance(a, b) / Math.sqrt(covariance(a, a) * covariance(b, b))),
  );
}

/** Mean products if all columns were independent: where the rounds start. */
function independentMoments(
  measures: Measure[],
  bands: Band[],
  observed: Float64Array[],
  rowCount: number,
): Float64Array[] {
  const counts = [rowCount, ...measures.map((measure) => completeRows([measure], rowCount).length)];
  const bandAt = bands.flatMap(({ width }, band) => range(width).map(() => band));
  const means = observed[0].map((sum, column) => sum / counts[bandAt[column]]);
  return observed.map((sums, a) =>
    sums.map((sum, b) => (bandAt[a] === bandAt[b] ? sum / counts[bandAt[a]] : means[a] * means[b])),
  );
}

function withRidge(matrix: Float64Array[]): Float64Array[] {
  return matrix.map((row, a) => row.map((value, b) => (a === b ? value * (1 + RIDGE) : value)));
}

/** One row and column for each column of the measures' bands. Filling gaps with means would invent edges. */
export async function estimateCorrelations(
  measures: Measure[],
  rowCount: number,
  checkpoint: () => Promise<void>,
): Promise<{ correlations: Float64Array[]; converged: boolean }> {
  const bands = [interceptBand(rowCount), ...measures.map(bandOf)];
  const zeroed = bands.map((band) => ({ ...band, values: band.values.map((value) => value || 0) }));
  const observed = await crossProducts(zeroed, Int32Array.from(range(rowCount)), checkpoint);
  const patterns = findPatterns(bands, rowCount);

  let moments = independentMoments(measures, bands, observed, rowCount);
  let correlations = standardise(moments);
  let converged = false;
  for (let round = 0; round < MOST_ROUNDS && !converged; round++) {
    const sums = observed.map((row) => new Float64Array(row.length));
    const precision = patterns.length > 0 ? invert(withRidge(moments)) : [];
    for (const pattern of patterns) {
      await checkpoint();
      addExpected(bands, pattern, precision, sums);
    }
    moments = observed.map((row, a) => row.map((sum, b) => (sum + (sums[a][b] + sums[b][a])) / rowCount));
    const previous = correlations;
    correlations = standardise(moments);
    converged = correlations.every(
      (row, a) => largestMagnitude(row.map((value, b) => value - previous[a][b])) < TOLERANCE,
    );
  }
  return { correlations: withRidge(correlations), converged };
}
