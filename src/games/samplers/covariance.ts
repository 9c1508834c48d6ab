import { inverse, Matrix } from 'ml-matrix';
import { range } from '../../math/vectors';
import type { Rows } from '../../models/rows';

/** Each round shrinks the error by about the share of cells that are missing. */
const ROUNDS = 12;
const RIDGE = 1e-6;

export interface Covariance {
  means: Float64Array;
  /** Square, row by row. */
  covariance: Float64Array;
}

/** Rows that lack the same coordinates. */
interface Gap {
  coordinates: number[];
  rows: number[];
}

/**
 * The sample moments of standardised points. Missing cells are filled in place by expectation-maximisation:
 * leaving them at the mean would weaken every correlation.
 */
export async function fitCovariance(points: Rows, checkpoint: () => Promise<void>): Promise<Covariance> {
  const { width, cells } = points;
  const gaps = findGaps(points);
  const unexplained = new Float64Array(width * width);
  for (const { coordinates, rows } of gaps) {
    for (const coordinate of coordinates) {
      for (const row of rows) cells[row * width + coordinate] = 0;
      unexplained[coordinate * width + coordinate] += rows.length;
    }
  }
  let fit = await momentsOf(points, unexplained, checkpoint);
  for (let round = 0; round < ROUNDS && gaps.length > 0; round++) {
    const covariance = Matrix.from1DArray(width, width, fit.covariance);
    const precision = inverse(covariance.add(Matrix.eye(width, width, RIDGE)));
    unexplained.fill(0);
    for (const gap of gaps) {
      fillGap(points, gap, fit.means, precision, unexplained);
      await checkpoint();
    }
    fit = await momentsOf(points, unexplained, checkpoint);
  }
  return fit;
}

function findGaps({ count, width, cells }: Rows): Gap[] {
  const gaps = new Map<string, Gap>();
  const all = range(width);
  for (let row = 0; row < count; row++) {
    const coordinates = all.filter((coordinate) => Number.isNaN(cells[row * width + coordinate]));
    if (coordinates.length === 0) continue;
    const name = coordinates.join();
    if (!gaps.get(name)?.rows.push(row)) gaps.set(name, { coordinates, rows: [row] });
  }
  return [...gaps.values()];
}

/** Moves the missing cells to their conditional mean, and adds their conditional covariance to `unexplained`. */
function fillGap(
  { width, cells }: Rows,
  { coordinates, rows }: Gap,
  means: Float64Array,
  precision: Matrix,
  unexplained: Float64Array,
): void {
  const spread = inverse(precision.selection(coordinates, coordinates));
  for (const row of rows) {
    const slopes = coordinates.map((coordinate) => {
      let slope = 0;
      for (let at = 0; at < width; at++)
        slope += precision.get(coordinate, at) * (cells[row * width + at] - means[at]);
      return slope;
    });
    coordinates.forEach((first, place) =>
      coordinates.forEach((second, other) => {
        cells[row * width + first] -= spread.get(place, other) * slopes[other];
        unexplained[first * width + second] += spread.get(place, other);
      }),
    );
  }
}

async function momentsOf(
  { count, width, cells }: Rows,
  unexplained: Float64Array,
  checkpoint: () => Promise<void>,
): Promise<Covariance> {
  const means = new Float64Array(width);
  const covariance = new Float64Array(width * width);
  const columns: Float64Array[] = [];
  for (let first = 0; first < width; first++) {
    const column = new Float64Array(count);
    for (let row = 0; row < count; row++) means[first] += column[row] = cells[row * width + first];
    means[first] /= count;
    for (let row = 0; row < count; row++) column[row] -= means[first];
    columns.push(column);
    columns.forEach((other, second) => {
      let total = unexplained[first * width + second];
      for (let row = 0; row < count; row++) total += column[row] * other[row];
      covariance[first * width + second] = covariance[second * width + first] = total / (count - 1);
    });
    await checkpoint();
  }
  return { means, covariance };
}
