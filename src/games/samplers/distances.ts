import { inverseFrom, rowProduct } from '../../math/triangular';
import type { Rows } from '../../models/rows';
import { Recent } from './recent';
import type { Space } from './space';

/** A run of coordinates of which each point has at most one that is not zero: a measure, or some flags. */
interface Term {
  start: number;
  /** For each point, that coordinate's place in the run, and its value. */
  places: Uint8Array;
  values: Float64Array;
}

/** The points on some coordinates. Here each term starts at its place among those. */
interface View {
  terms: Term[];
  precision: Float64Array;
  /** Each point's squared distance from zero. */
  lengths: Float64Array;
}

/**
 * Mahalanobis distances to some points of a space. Expanding the square lets a category count as one term,
 * where whitening would spread it over all its flags.
 */
export class Distances {
  private readonly terms = new Map<number, Term>();
  private readonly views = new Recent<View>(({ precision, lengths }) => precision.length + lengths.length);

  constructor(
    private readonly space: Space,
    private readonly points: Rows,
  ) {
    for (const { start, flagCount, decode } of space.codings.flat()) {
      if (flagCount > 0) this.terms.set(start, termOf(points, start, flagCount));
      if (decode) this.terms.set(start + flagCount, termOf(points, start + flagCount, 1));
    }
  }

  /** Writes how much each point's squared distance from the mean plus `offsets` exceeds the nearest one's. */
  measure(coordinates: number[], offsets: ArrayLike<number>, excesses: Float64Array): void {
    const view = this.views.get(String.fromCharCode(...coordinates), () => this.viewOf(coordinates));
    const size = coordinates.length;
    const point = new Float64Array(size).map((_, at) => offsets[at] + this.space.means[coordinates[at]]);
    const slopes = point.map((_, at) => -2 * rowProduct({ size, cells: view.precision }, at, point, 0, size));
    excesses.set(view.lengths);
    for (const { start, places, values } of view.terms)
      for (let row = 0; row < excesses.length; row++)
        excesses[row] += slopes[start + places[row]] * values[row];
    let least = Infinity;
    for (let row = 0; row < excesses.length; row++) if (excesses[row] < least) least = excesses[row];
    for (let row = 0; row < excesses.length; row++) excesses[row] -= least;
  }

  private viewOf(coordinates: number[]): View {
    const terms = coordinates.flatMap((coordinate, start) => {
      const term = this.terms.get(coordinate);
      return term ? [{ ...term, start }] : [];
    });
    const precision = inverseFrom(this.space.factor(coordinates));
    const lengths = new Float64Array(this.points.count);
    terms.forEach((first, index) => {
      for (let other = 0; other <= index; other++)
        addProducts(lengths, first, terms[other], precision, coordinates.length);
    });
    return { terms, precision, lengths };
  }
}

function addProducts(
  lengths: Float64Array,
  first: Term,
  second: Term,
  precision: Float64Array,
  size: number,
): void {
  const { places, values } = first;
  const { places: otherPlaces, values: otherValues } = second;
  const corner = first.start * size + second.start;
  const times = first === second ? 1 : 2;
  for (let row = 0; row < lengths.length; row++)
    lengths[row] +=
      times * values[row] * otherValues[row] * precision[corner + places[row] * size + otherPlaces[row]];
}

function termOf({ count, width, cells }: Rows, start: number, length: number): Term {
  const term = { start, places: new Uint8Array(count), values: new Float64Array(count) };
  for (let row = 0; row < count; row++) {
    for (let place = 0; place < length; place++) {
      if (cells[row * width + start + place] === 0) continue;
      term.places[row] = place;
      term.values[row] = cells[row * width + start + place];
    }
  }
  return term;
}
