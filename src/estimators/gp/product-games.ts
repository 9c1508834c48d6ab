import { gaussLegendre } from '../../math/quadrature';
import { range } from '../../math/vectors';

/*
 * A product kernel makes each marginal game a product, with one factor for each player that is present and
 * another for each that is absent. Shapley values are the integral of such a game's slopes as every player's
 * chance of being present goes from 0 to 1 (Owen). The slopes are polynomials, so a few nodes give it exactly.
 */

export interface Node {
  chance: number;
  weight: number;
}

/** Keeps a factor that has underflowed from being divided by. */
const FLOOR = 1e-100;

/** Gauss-Legendre nodes from 0 to 1. They are exact for up to twice as many players. */
export function quadrature(count: number): Node[] {
  const { points, weights } = gaussLegendre(count);
  return range(count).map((node) => ({ chance: points[node], weight: weights[node] }));
}

/** Adds the Shapley values of many product games to `totals`. All three arrays hold one game after another. */
export function addProductValues(
  totals: Float64Array,
  present: Float64Array,
  absent: Float64Array,
  playerCount: number,
  nodes: Node[],
): void {
  const slopes = new Float64Array(playerCount);
  for (const { chance, weight } of nodes) {
    for (let start = 0; start < totals.length; start += playerCount) {
      let product = weight;
      for (let player = 0; player < playerCount; player++) {
        const gain = present[start + player] - absent[start + player];
        const factor = absent[start + player] + chance * gain + FLOOR;
        slopes[player] = gain / factor;
        product *= factor;
      }
      for (let player = 0; player < playerCount; player++) totals[start + player] += product * slopes[player];
    }
  }
}

/** Each player's factor of the kernel between two mixed rows, by the rows in which the player is present. */
export interface Corners {
  both: Float64Array;
  first: Float64Array;
  second: Float64Array;
  neither: Float64Array;
}

/** Adds `share` of the prior covariance between the Shapley values of two games to a square matrix. */
export function addProductCovariance(
  totals: Float64Array,
  { both, first, second, neither }: Corners,
  nodes: Node[],
  share: number,
): void {
  const count = both.length;
  const [downs, acrosses, owns] = range(3).map(() => new Float64Array(count));
  for (const down of nodes) {
    for (const across of nodes) {
      let product = share * down.weight * across.weight;
      for (let player = 0; player < count; player++) {
        const twist = both[player] - first[player] - second[player] + neither[player];
        const downSlope = first[player] - neither[player] + across.chance * twist;
        const acrossGain = second[player] - neither[player];
        const mixed = neither[player] + across.chance * acrossGain + down.chance * downSlope;
        const factor = Math.max(mixed, FLOOR);
        product *= factor;
        downs[player] = downSlope / factor;
        acrosses[player] = (acrossGain + down.chance * twist) / factor;
        owns[player] = twist / factor - downs[player] * acrosses[player];
      }
      for (let row = 0; row < count; row++) {
        const scaled = product * downs[row];
        for (let column = 0; column < count; column++)
          totals[row * count + column] += scaled * acrosses[column];
        totals[row * count + row] += product * owns[row];
      }
    }
  }
}
