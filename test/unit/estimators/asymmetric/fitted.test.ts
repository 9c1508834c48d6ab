import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { expect, it } from 'vitest';
import type { CausalGraph } from '../../../../src/causal/graph';
import { asymmetricShapley } from '../../../../src/estimators/asymmetric/asymmetric';
import { causalGame } from '../../../../src/games/sampled/causal';
import { conditionalGame } from '../../../../src/games/sampled/conditional';
import type { Domain } from '../../../../src/games/domain';
import { fitSampler } from '../../../../src/games/samplers/fit';
import { Random } from '../../../../src/math/random';
import { mean, range, sum } from '../../../../src/math/vectors';
import type { Rows } from '../../../../src/models/rows';
import { expectClose } from '../../../support/numbers';
import { graphOf } from '../../causal/orders-truth';
import { controlOf } from '../drawn-games';
import { CORRELATIONS, predict, ROW } from './gaussian-oracle';

const count = 20_000;
const random = new Random(0);
const root = new CholeskyDecomposition(CORRELATIONS).lowerTriangularMatrix.transpose();
const cells = Float64Array.from(
  Matrix.rand(count, 3, { random: () => random.normal() })
    .mmul(root)
    .to1DArray(),
);
const domain: Domain = {
  players: ['G', 'D', 'C'].map((name, slot) => ({ name, slots: [slot], kind: 'column' })),
  kinds: ['number', 'number', 'number'],
  rows: { count, width: 3, cells },
};
const score = async (rows: Rows) =>
  Float64Array.from(range(rows.count), (row) => predict(rows.cells.subarray(3 * row)));
const layers = graphOf(3, [
  [0, 1],
  [2, 1],
]);

it.each([
  ['G -> D with C free', graphOf(3, [[0, 1]]), conditionalGame, [2.9714, 1.5905, -6.5619]],
  ["Frye's layers", layers, conditionalGame, [2.8071, 1.2857, -6.0929]],
  [
    'confounded layers in the causal game',
    { ...layers, confounded: [[0, 2]] },
    causalGame,
    [1.7802, 1.2857, -5.0659],
  ],
] as [string, CausalGraph, unknown, number[]][])(
  'finds the values of %s from data',
  async (_, graph, kind, truth) => {
    const baseline = mean(await score(domain.rows));
    const row = { count: 1, width: 3, cells: Float64Array.from(ROW) };
    for (const [name, method] of [
      ['gaussian', 'auto'],
      ['gaussian', 'orders'],
      ['gaussian', 'importance'],
      ['copula', 'auto'],
    ] as const) {
      const sampler = await fitSampler(name, domain);
      const make = kind === causalGame ? causalGame(sampler, graph) : conditionalGame(sampler);
      const game = await make({ score, row, baseline, draws: 1000, random: new Random(1) });
      const { values } = await asymmetricShapley(game, graph, controlOf(12_000), { method });
      expectClose(values, truth, 0.025);
      expect(sum(values)).toBeCloseTo(predict(ROW) - baseline, 10);
    }
  },
);
