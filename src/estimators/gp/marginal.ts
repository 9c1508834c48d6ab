import { productsOver } from '../../learn/gp/kernel';
import type { Basis } from '../../learn/gp/process';
import type { Point } from '../../learn/gp/space';
import { substituteBack, whiten } from '../../math/triangular';
import { addScaled, dot, range } from '../../math/vectors';
import type { Checkpoint, Embedded, Embedding } from './embedding';
import { complementOf, type Plan } from './plan';
import { addProductCovariance, addProductValues, type Node, quadrature } from './product-games';

/** The remainder's cost grows with the squares of both. Fewer rows average less of it away, which errs wide. */
export const MOST_REMAINDER_ROWS = 32;
const MOST_REMAINDER_NODES = 6;
/** How many kernel factors of the background are kept from row to row. */
const MOST_KEPT = 4_000_000;

/** The marginal game in closed form: absent features take the values of each background row, in random order. */
export function marginalEmbedding(basis: Basis, background: Point[], plan: Plan): Embedding {
  const { kernel, inducing, factor } = basis;
  const { playerCount } = kernel;
  const players = range(playerCount);
  const kept = background
    .slice(0, MOST_KEPT / (inducing.length * playerCount))
    .map((row) => kernel.factors(row, inducing));
  const factorsAt = (row: number): Float64Array => kept[row] ?? kernel.factors(background[row], inducing);

  const nodes = quadrature(Math.ceil(playerCount / 2));
  const fewNodes = quadrature(Math.min(nodes.length, MOST_REMAINDER_NODES));
  const few = background.slice(0, MOST_REMAINDER_ROWS);
  const amongFew = few.map((row) => byRow(kernel.factors(row, few), playerCount));

  const loadingsOf = async (
    present: Float64Array,
    rows: number,
    at: Node[],
    checkpoint: Checkpoint,
  ): Promise<Float64Array[]> => {
    const totals = new Float64Array(present.length);
    for (let row = 0; row < rows; row++) {
      if (row % 16 === 0) await checkpoint();
      addProductValues(totals, present, factorsAt(row), playerCount, at);
    }
    return players.map((player) =>
      whiten(
        factor,
        Float64Array.from(inducing, (_, point) => totals[point * playerCount + player] / rows),
      ),
    );
  };

  const meanOver = (absent: number[]): Float64Array => {
    const means = new Float64Array(inducing.length);
    for (let row = 0; row < background.length; row++)
      addScaled(means, productsOver(factorsAt(row), playerCount, absent), 1 / background.length);
    return means;
  };
  /** For each coalition, the mean kernel on the other players. Only BayesSHAP asks for these. */
  const rests: Float64Array[] = [];

  return {
    plan,
    usesPlan: false,
    baseline: whiten(factor, meanOver(players)),

    async embed(point, checkpoint): Promise<Embedded> {
      const present = kernel.factors(point, inducing);
      return {
        point,
        loadings: await loadingsOf(present, background.length, nodes, checkpoint),
        traces: await loadingsOf(present, few.length, fewNodes, checkpoint),
        async worths(weights, watch) {
          const heights = substituteBack(factor, weights);
          const worths = new Float64Array(plan.coalitions.length);
          for (const [at, members] of plan.coalitions.entries()) {
            if (!rests[at]) await watch();
            rests[at] ??= meanOver(complementOf(members, playerCount));
            const known = productsOver(present, playerCount, members);
            for (let point = 0; point < known.length; point++)
              worths[at] += heights[point] * known[point] * rests[at][point];
          }
          return worths;
        },
      };
    },

    async remainder(one, other, checkpoint) {
      const both = kernel.factors(one.point, [other.point]);
      const [firsts, seconds] = [one, other].map(({ point }) =>
        byRow(kernel.factors(point, few), playerCount),
      );
      // For one row, swapping two background rows only transposes their term.
      const isSame = one === other;
      const prior = new Float64Array(playerCount ** 2);
      for (let down = 0; down < few.length; down++) {
        await checkpoint();
        for (let across = isSame ? down : 0; across < few.length; across++) {
          const corners = {
            both,
            first: firsts[across],
            second: seconds[down],
            neither: amongFew[down][across],
          };
          const share = (isSame && across === down ? 0.5 : 1) / few.length ** 2;
          addProductCovariance(prior, corners, fewNodes, share);
        }
      }
      return players.map((row) =>
        players.map(
          (column) =>
            prior[row * playerCount + column] +
            (isSame ? prior[column * playerCount + row] : 0) -
            dot(one.traces[row], other.traces[column]),
        ),
      );
    },
  };
}

function byRow(factors: Float64Array, width: number): Float64Array[] {
  return range(factors.length / width).map((row) => factors.subarray(row * width, (row + 1) * width));
}
