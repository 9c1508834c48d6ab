import { minimise } from '../../math/minimise';
import { choleskyOf, inverseFrom } from '../../math/triangular';
import { addScaled, dot, range } from '../../math/vectors';
import type { Rows } from '../../models/rows';
import { columnOf, pickColumns } from '../columns';
import { learnDesign, termsOf } from './design';

/* Linear fits for callers that make many of them on the same rows, each on its own choice of columns. */

export interface Term {
  /** The columns that it is made of. The intercept has none. */
  columns: number[];
  /** One for each row. */
  values: Float64Array;
}

/** The rows from the first up to the second. */
export type Span = [number, number];

/**
 * `quadratic` adds the squares and products of numbers. `smooth` is a start for trees, which are poor at curves
 * and good at categories: it has numbers and their squares, and products only while those are few.
 */
export type TermKind = 'smooth' | 'linear' | 'quadratic';

const MOST_SMOOTH_FACTORS = 4;
/** In smooth squares and products, a number counts as at most this many standard deviations from its mean. */
const SMOOTH_REACH = 4;

/** The intercept comes first. */
export function expandTerms(rows: Rows, categorical: readonly boolean[], kind: TermKind): Term[] {
  const terms: Term[] = [{ columns: [], values: new Float64Array(rows.count).fill(1) }];
  const numbers: Term[] = [];
  for (const column of range(rows.width)) {
    if (categorical[column] && kind === 'smooth') continue;
    const alone = pickColumns(rows, [column]);
    const own = termsOf(learnDesign(alone, [categorical[column]]), alone);
    const added = range(own.width - 1).map((term) => ({
      columns: [column],
      values: columnOf(own, term + 1),
    }));
    terms.push(...added);
    if (!categorical[column]) numbers.push(added[0]);
  }
  return kind === 'linear' ? terms : [...terms, ...productsOf(numbers, kind === 'smooth')];
}

function productsOf(numbers: Term[], isSmooth: boolean): Term[] {
  const reach = isSmooth ? SMOOTH_REACH : Infinity;
  const factors = numbers.map(({ values }) =>
    values.map((value) => Math.max(-reach, Math.min(reach, value))),
  );
  const pairs = numbers.flatMap((_, first) => range(first + 1).map((second) => [first, second]));
  // The square of a column with two values is a line in it.
  const isWanted = ([first, second]: number[]): boolean =>
    first === second ? hasThirdValue(factors[first]) : !isSmooth || numbers.length <= MOST_SMOOTH_FACTORS;
  return pairs.filter(isWanted).map(([first, second]) => ({
    columns: [...numbers[first].columns, ...numbers[second].columns],
    values: factors[first].map((value, row) => value * factors[second][row]),
  }));
}

/** The places of the terms that need no other columns than these. */
export function termsWithin(terms: Term[], columns: number[]): number[] {
  const allowed = new Set(columns);
  return range(terms.length).filter((term) => terms[term].columns.every((column) => allowed.has(column)));
}

export function sumTerms(terms: Term[], places: number[], coefficients: ArrayLike<number>): Float64Array {
  const totals = new Float64Array(terms[0].values.length);
  places.forEach((place, at) => addScaled(totals, terms[place].values, coefficients[at]));
  return totals;
}

/** The sums over the span of all products of two terms, as a square. */
export async function termProducts(
  terms: Term[],
  span: Span,
  checkpoint: () => Promise<void>,
): Promise<Float64Array> {
  const runs = terms.map(({ values }) => values.subarray(...span));
  const products = new Float64Array(runs.length ** 2);
  for (const [first, run] of runs.entries()) {
    for (let second = 0; second <= first; second++)
      products[first * runs.length + second] = products[second * runs.length + first] = dot(
        run,
        runs[second],
      );
    await checkpoint();
  }
  return products;
}

/** Solves the normal equations of some terms for any right-hand side. The intercept is not penalised. */
export function ridgeSolver(
  products: Float64Array,
  places: number[],
  ridge: number,
): (moments: Float64Array) => Float64Array {
  const penalised = products.slice();
  const width = Math.round(Math.sqrt(products.length));
  for (let term = 1; term < width; term++) penalised[term * width + term] += ridge;
  const inverse = inverseFrom(choleskyOf(penalised, places, 0));
  const size = places.length;
  return (moments) => moments.map((_, at) => dot(inverse.subarray(at * size, (at + 1) * size), moments));
}

/**
 * Logistic regression of the first rows' labels, 0 or 1, that improves on the log-odds in `offsets`. Returns the
 * improved log-odds of all rows.
 */
export async function improveLogOdds(
  terms: Term[],
  labels: Float64Array,
  offsets: Float64Array,
  ridge: number,
  checkpoint: () => Promise<void>,
): Promise<Float64Array> {
  const runs = terms.map(({ values }) => values.subarray(0, labels.length));
  const errors = new Float64Array(labels.length);
  const objective = async (coefficients: Float64Array, gradient: Float64Array): Promise<number> => {
    errors.set(offsets.subarray(0, labels.length));
    runs.forEach((run, term) => addScaled(errors, run, coefficients[term]));
    const loss = replaceByErrors(errors, labels);
    runs.forEach((run, term) => (gradient[term] = dot(run, errors) + ridge * coefficients[term]));
    await checkpoint();
    return loss + (ridge * dot(coefficients, coefficients)) / 2;
  };
  const scales = Float64Array.from(runs, (run) => 1 / (ridge + dot(run, run) / 4));
  const improved = sumTerms(terms, range(terms.length), await minimise(objective, scales));
  addScaled(improved, offsets, 1);
  return improved;
}

/** Turns log-odds into probabilities less labels, and returns their summed cross-entropy. */
function replaceByErrors(scores: Float64Array, labels: Float64Array): number {
  let loss = 0;
  for (let row = 0; row < labels.length; row++) {
    const score = scores[row];
    const odds = Math.exp(-Math.abs(score));
    loss += Math.log(1 + odds) + Math.max(score, 0) - labels[row] * score;
    scores[row] = (score > 0 ? 1 : odds) / (1 + odds) - labels[row];
  }
  return loss;
}

function hasThirdValue(values: Float64Array): boolean {
  const second = values.find((value) => value !== values[0]);
  return values.some((value) => value !== values[0] && value !== second);
}
