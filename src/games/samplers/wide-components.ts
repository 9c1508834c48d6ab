import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { learnDesign, termsOf } from '../../learn/linear/design';
import { orthonormalise } from '../../math/orthogonal';
import { Random } from '../../math/random';
import { addScaled, dot, range, sum } from '../../math/vectors';
import { emptyRows, type Rows } from '../../models/rows';

export interface Components {
  /** The share of the columns' variance that the components hold. */
  share: number;
  /** One column for each component, the largest first. Columns that never vary give a single one of zeros. */
  scores(rows: Rows): Rows;
}

/** Subspace iteration (Halko, Martinsson and Tropp) settles in few rounds if it carries spare directions. */
const SPARE_DIRECTIONS = 8;
const ROUNDS = 6;
const ROWS_PER_CHECKPOINT = 256;

export const rowOf = ({ width, cells }: Rows, row: number): Float64Array =>
  cells.subarray(row * width, (row + 1) * width);

/** At most `count` leading principal components of standardised numbers and of flags for categories. */
export async function fitComponents(
  rows: Rows,
  categorical: boolean[],
  count: number,
  checkpoint: () => Promise<void>,
): Promise<Components> {
  const design = learnDesign(rows, categorical);
  const width = design.termCount;
  const encoded = termsOf(design, rows);
  const terms = range(rows.count).map((row) => rowOf(encoded, row));
  const centre = new Float64Array(width);
  for (const row of terms) addScaled(centre, row, 1);
  centre.forEach((total, term) => (centre[term] = total / rows.count));
  for (const row of terms) addScaled(row, centre, -1);

  const timesCovariance = async (vectors: Float64Array[]): Promise<Float64Array[]> => {
    const products = vectors.map(() => new Float64Array(width));
    for (const [index, row] of terms.entries()) {
      vectors.forEach((vector, at) => addScaled(products[at], row, dot(row, vector)));
      if (index % ROWS_PER_CHECKPOINT === 0) await checkpoint();
    }
    return products;
  };
  const random = new Random(width);
  let basis: Float64Array[] = range(Math.min(width, count + SPARE_DIRECTIONS)).map(() =>
    centre.map(() => random.normal()),
  );
  for (let round = 0; round < ROUNDS; round++)
    basis = await orthonormalise(await timesCovariance(basis), checkpoint);
  if (basis.length === 0) return { share: 1, scores: (given) => emptyRows(given.count, 1) };

  const products = await timesCovariance(basis);
  const { realEigenvalues: variances, eigenvectorMatrix } = new EigenvalueDecomposition(
    new Matrix(basis.map((vector) => products.map((product) => dot(vector, product)))),
    { assumeSymmetric: true },
  );
  const total = dot(encoded.cells, encoded.cells);
  const leading = range(basis.length)
    .filter((index) => variances[index] > 1e-12 * total)
    .sort((a, b) => variances[b] - variances[a])
    .slice(0, count);
  const rotated = eigenvectorMatrix.transpose().mmul(new Matrix(basis));
  const directions = leading.map((index) => Float64Array.from(rotated.getRow(index)));

  const scores = (given: Rows): Rows => {
    const givenTerms = termsOf(design, given);
    const result = emptyRows(given.count, directions.length);
    for (let row = 0; row < given.count; row++) {
      const own = rowOf(givenTerms, row);
      addScaled(own, centre, -1);
      directions.forEach((direction, at) => (result.cells[row * result.width + at] = dot(own, direction)));
    }
    return result;
  };
  return { share: sum(leading.map((index) => variances[index])) / total, scores };
}
