import { choleskyOf, type Triangle } from '../../math/triangular';
import { emptyRows, type Rows } from '../../models/rows';
import type { Domain } from '../domain';
import { type Coding, codingOf, type Margin } from './coding';
import { fitCovariance } from './covariance';
import { Recent } from './recent';
import { findVariables, valueIn } from './variables';

/** Coordinates have variances of about 1 or less. This is far below them, and far above rounding errors. */
const RIDGE = 1e-10;

/** A coding, and where its coordinates start. */
export interface Placed extends Coding {
  start: number;
}

/** The reference rows as points with a mean and a covariance. */
export interface Space {
  domain: Domain;
  /** For each player. */
  codings: Placed[][];
  /** Missing measures are filled with their expected values. */
  points: Rows;
  means: Float64Array;
  /** The Cholesky factor of these coordinates, in this order. */
  factor(coordinates: number[]): Triangle;
}

export async function fitSpace(
  domain: Domain,
  margin: Margin,
  checkpoint: () => Promise<void>,
): Promise<Space> {
  let width = 0;
  const codings = findVariables(domain).map((variables) =>
    variables.map((variable): Placed => {
      const coding = { ...codingOf(variable, margin), start: width };
      width += coding.width;
      return coding;
    }),
  );
  const points = emptyRows(domain.rows.count, width);
  for (const coding of codings.flat()) {
    coding.variable.values.forEach((value, row) =>
      coding.encode(value, points.cells, row * width + coding.start),
    );
    await checkpoint();
  }
  const { means, covariance } = await fitCovariance(points, checkpoint);
  const factors = new Recent<Triangle>(({ cells }) => cells.length);
  const factor = (coordinates: number[]): Triangle =>
    factors.get(String.fromCharCode(...coordinates), () => choleskyOf(covariance, coordinates, RIDGE));
  return { domain, codings, points, means, factor };
}

export function codingsOf(space: Space, players: number[]): Placed[] {
  // A loop, since flatMap is slow and this runs for every few draws.
  const codings: Placed[] = [];
  for (const player of players) for (const coding of space.codings[player]) codings.push(coding);
  return codings;
}

export function coordinatesOf(codings: Placed[]): number[] {
  const coordinates: number[] = [];
  for (const { start, width } of codings) for (let at = start; at < start + width; at++) coordinates.push(at);
  return coordinates;
}

/** Reads the known cells of one row after another. */
export class KnownCells {
  /** Those that say something in the row last read. It stays the same list until they change. */
  coordinates: number[] = [];
  /** The row's offsets from the mean, in the order of `coordinates`. */
  readonly offsets: Float64Array;
  readonly codings: Placed[];
  private readonly all: number[];
  private readonly point: Float64Array;

  constructor(
    private readonly space: Space,
    known: number[],
  ) {
    this.codings = codingsOf(space, known);
    this.all = coordinatesOf(this.codings);
    this.offsets = new Float64Array(space.means.length);
    this.point = new Float64Array(space.means.length);
  }

  read(rows: Rows, row: number): void {
    const { all, point, offsets, coordinates } = this;
    for (const coding of this.codings)
      coding.encode(valueIn(coding.variable, rows, row), point, coding.start);
    let count = 0;
    let isSame = true;
    for (const coordinate of all) {
      if (Number.isNaN(point[coordinate])) continue;
      isSame &&= coordinates[count] === coordinate;
      offsets[count++] = point[coordinate] - this.space.means[coordinate];
    }
    if (!isSame || count !== coordinates.length)
      this.coordinates = all.filter((coordinate) => !Number.isNaN(point[coordinate]));
  }
}
