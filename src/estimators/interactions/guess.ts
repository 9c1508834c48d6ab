import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { mean, range, sum } from '../../math/vectors';
import type { Layer, Sample } from './layer';

/*
 * Main effects would leak into every interaction as noise. The first borders give each player's effect when
 * it joins first and when it joins last, and from these a worth is guessed by a rule that is additive at each
 * size. The guess's mean in any stratum is known, so only what it leaves has to be sampled.
 */

/** A guess has terms that depend on the part alone, and then terms that are sums over the coalition. */
export const PART_TERMS = 3;
export const TERMS = PART_TERMS + 2;
/** Coefficients are fitted to neighbouring sizes as well, until they rest on this many degrees of freedom. */
const AMPLE_FREEDOM = 100;
const LEAST_FREEDOM = 20;

export interface Guess {
  intercept: number;
  coefficients: number[];
}

/** The terms of the guesses for one cohort, from its layers by size. */
export class Terms {
  /** For each part term, its value in each member. Each has mean zero. */
  readonly levels: Float64Array[];
  /** For each other term, a run of `seats` effects for each member. Each run has mean zero. */
  readonly effects: Float64Array[];
  private readonly seats: number;

  constructor(layers: Layer[]) {
    const { seats, parts } = layers[0].cohort;
    const totals = layers[seats].worths;
    const [first, last] = [layers[1], layers[seats - 1]].map((layer) => {
      const effects = new Float64Array(parts.length * seats);
      layer.members.forEach((member, at) => {
        const worth = layer.worths[at];
        effects[member * seats + layer.side(at)[0]] = layer.flipped ? totals[member] - worth : worth;
      });
      return effects;
    });
    this.seats = seats;
    this.effects = [
      first.map((effect, at) => (effect + last[at]) / 2),
      last.map((effect, at) => effect - first[at]),
    ];
    const sums = this.effects.map((effects) =>
      totals.map((_, member) => seats * centre(effects.subarray(member * seats, (member + 1) * seats))),
    );
    // The middle term is zero in a game with no more than pairs, which keeps it apart from the first.
    this.levels = [totals.slice(), sums[0].map((total, member) => total - totals[member]), sums[1]];
    this.levels.forEach(centre);
  }

  /** Writes the terms of one coalition. */
  read(sample: Sample, at: number, terms: Float64Array): void {
    const member = sample.members[at];
    const side = sample.side(at);
    for (let term = 0; term < PART_TERMS; term++) terms[term] = this.levels[term][member];
    for (let term = PART_TERMS; term < TERMS; term++) {
      const effects = this.effects[term - PART_TERMS];
      let total = 0;
      for (let index = 0; index < side.length; index++) total += effects[member * this.seats + side[index]];
      terms[term] = sample.flipped ? -total : total;
    }
  }

  /** What the guess leaves of each worth. */
  residuals(sample: Sample, { intercept, coefficients }: Guess): Float64Array {
    const terms = new Float64Array(TERMS);
    return sample.worths.map((worth, at) => {
      this.read(sample, at, terms);
      for (let term = 0; term < TERMS; term++) worth -= coefficients[term] * terms[term];
      return worth - intercept;
    });
  }
}

/** Subtracts the mean and returns it. */
function centre(values: Float64Array): number {
  const middle = mean(values);
  for (let at = 0; at < values.length; at++) values[at] -= middle;
  return middle;
}

/** The coefficients that suit a game with no more than pairs. Fitting moves away from them. */
function pairCoefficients({ size, cohort: { seats } }: Layer): number[] {
  const bend = (size * (size - seats)) / (2 * seats * (seats - 1));
  return [size / seats, 0, bend, 1, (size - 1) / (seats - 2) - 1 / 2];
}

/** Sums of products of the terms, and last of the residual, within one layer. */
export interface Scatter {
  freedom: number;
  /** About the layer's means. */
  products: Float64Array;
  /** About zero. */
  squares: number[];
}

const WIDTH = TERMS + 1;

export function scatterOf(layer: Layer, terms: Terms): Scatter {
  const count = layer.isComplete ? 0 : layer.count;
  const coefficients = pairCoefficients(layer);
  const products = new Float64Array(WIDTH ** 2);
  const sums = new Float64Array(WIDTH);
  const row = new Float64Array(WIDTH);
  for (let at = 0; at < count; at++) {
    terms.read(layer, at, row);
    row[TERMS] = layer.worths[at];
    for (let term = 0; term < TERMS; term++) row[TERMS] -= coefficients[term] * row[term];
    for (let one = 0; one < WIDTH; one++) {
      sums[one] += row[one];
      for (let other = 0; other < WIDTH; other++) products[one * WIDTH + other] += row[one] * row[other];
    }
  }
  const offset = (cell: number): number =>
    (sums[Math.floor(cell / WIDTH)] * sums[cell % WIDTH]) / (count || 1);
  return {
    freedom: Math.max(0, count - 1),
    products: products.map((product, cell) => product - offset(cell)),
    squares: range(TERMS).map((term) => products[term * WIDTH + term]),
  };
}

/** The guess for a layer, by least squares, and the residuals, whose mean is zero. `scatters` are by size. */
export function fitGuess(layer: Layer, terms: Terms, scatters: Scatter[]): [Guess, Float64Array] {
  const changes = layer.isComplete ? undefined : regress(scatters, layer.size);
  const coefficients = pairCoefficients(layer).map(
    (coefficient, term) => coefficient + (changes?.[term] ?? 0),
  );
  const residuals = terms.residuals(layer, { intercept: 0, coefficients });
  return [{ intercept: centre(residuals), coefficients }, residuals];
}

function regress(scatters: Scatter[], size: number): number[] | undefined {
  let near: Scatter[] = [];
  const total = (pick: (scatter: Scatter) => number): number => sum(near.map(pick));
  for (let reach = 0; reach < scatters.length && total(({ freedom }) => freedom) < AMPLE_FREEDOM; reach++)
    near = scatters.slice(Math.max(0, size - reach), size + reach + 1);
  if (total(({ freedom }) => freedom) < LEAST_FREEDOM) return undefined;

  const product = (one: number, other: number): number =>
    total(({ products }) => products[one * WIDTH + other]);
  const gram = new Matrix(range(TERMS).map((one) => range(TERMS).map((other) => product(one, other))));
  // The ridge keeps a term that is constant, or a copy of another, from taking a wild coefficient.
  for (const term of range(TERMS))
    gram.set(term, term, gram.get(term, term) + (1e-6 * total(({ squares }) => squares[term]) || 1));
  const factor = new CholeskyDecomposition(gram);
  if (!factor.isPositiveDefinite()) return undefined;
  return factor.solve(Matrix.columnVector(range(TERMS).map((term) => product(term, TERMS)))).to1DArray();
}
