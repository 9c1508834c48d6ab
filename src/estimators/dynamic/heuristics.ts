import { addOuter, factorOf, solve } from '../../math/triangular';
import { addScaled, dot, mean, range } from '../../math/vectors';
import type { Uncertain } from './trails';

/** As in the authors' experiments. */
export const NEIGHBOURS = 3;
const TERMS = 3;
/** Keeps a curve through few points, or points at one distance, finite. */
const PENALTY = 1e-6;

function nearest(distances: ArrayLike<number>, among: number[]): number[] {
  return among.toSorted((a, b) => distances[a] - distances[b]).slice(0, NEIGHBOURS);
}

/** KNN, adding: `player` takes the mean value of its nearest. Changes `estimate`. */
export function borrowValue(
  estimate: Uncertain,
  player: number,
  distances: ArrayLike<number>,
  among: number[],
): void {
  const near = nearest(distances, among);
  estimate.values[player] = mean(near.map((other) => estimate.values[other]));
  estimate.standardErrors[player] =
    Math.hypot(...near.map((other) => estimate.standardErrors[other])) / near.length;
}

/** KNN, deleting: the value of `player` is split among its nearest. Changes `estimate`. */
export function bequeathValue(
  { values, standardErrors }: Uncertain,
  player: number,
  distances: ArrayLike<number>,
  among: number[],
): void {
  const near = nearest(distances, among);
  for (const other of near) {
    values[other] += values[player] / near.length;
    standardErrors[other] = Math.hypot(standardErrors[other], standardErrors[player] / near.length);
  }
}

/** KNN+: a change in value as a parabola in similarity. The paper's 1 / distance is infinite for a copy of a row. */
export function fitCurve(points: { distance: number; change: number }[]): (distance: number) => number {
  const termsAt = (distance: number): Float64Array =>
    Float64Array.from(range(TERMS), (power) => (1 + distance) ** -power);
  const products = new Float64Array(TERMS * TERMS).map((_, at) => (at % (TERMS + 1) === 0 ? PENALTY : 0));
  const moments = new Float64Array(TERMS);
  let closest = Infinity;
  for (const { distance, change } of points) {
    const terms = termsAt(distance);
    addOuter(products, terms, 1);
    addScaled(moments, terms, change);
    closest = Math.min(closest, distance);
  }
  const coefficients = solve(factorOf(products, 0), moments);
  // A parabola says nothing beyond its points.
  return (distance) => dot(coefficients, termsAt(Math.max(distance, closest)));
}
