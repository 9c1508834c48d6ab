import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { topologicalOrder } from '../../../src/causal/graph';
import { Intervener } from '../../../src/causal/structural/intervene';
import { exactShapley } from '../../../src/estimators/exact';
import { drawnShapley } from '../../../src/estimators/shapley/drawn';
import { doGames } from '../../../src/games/do/do';
import { coverage, permutationsToCover } from '../../../src/games/do/coverage';
import { normalisedImportance } from '../../../src/games/do/importance';
import { outcomeGames } from '../../../src/games/do/outcome';
import { binomial } from '../../../src/math/counting';
import { Random } from '../../../src/math/random';
import { mean, range, sum } from '../../../src/math/vectors';
import { bruteForceShapley, expectClose } from '../../support/numbers';
import { fitGenerated, flip, graphOf, listsOf, randomGraphs, rowsOf } from '../../support/structural';

const checkpoint = async () => {};
const scoreBy = (predict) => async (rows) => Float64Array.from(listsOf(rows), predict);
const playOf = (predict, row, draws) => ({
  score: scoreBy(predict),
  row: rowsOf([row]),
  draws,
  random: new Random(1),
});
const valuesOf = async (game) => (await exactShapley(game, { budget: Infinity, checkpoint })).values;

describe('the salary graph', () => {
  const graph = graphOf('AES', 'A->E A->S E->S');
  const chances = [() => 0.25, ([a]) => 0.5 * a + 0.25, ([a, e]) => 0.25 * a + 0.5 * e + 0.1];
  const salary = ([, e, s]) => 0.5 * e + 0.3 * s + 0.1;
  const generate = (random) => chances.reduce((list, chance) => [...list, flip(random, chance(list))], []);
  const VALUES = [
    [
      [1, 1, 1],
      [0.140625, 0.25625, 0.110625],
    ],
    [
      [0, 0, 0],
      [-0.046875, -0.18125, -0.064375],
    ],
  ];

  it.each(VALUES)('has the exact values of row %j under its true mechanisms', async (row, values) => {
    // In place of noise, the parts go through a grid that is fine enough to give every chance exactly.
    const cells = [4, 4, 20];
    const fitted = await fitGenerated(graph, generate, { count: 10 });
    const equationOf = (node) => {
      const stride = cells.slice(0, node).reduce((a, b) => a * b, 1);
      const uniformOf = (draw) => ((Math.floor(draw / stride) % cells[node]) + 0.5) / cells[node];
      const draw = (inputs) => ({
        count: inputs.count,
        width: 1,
        cells: Float64Array.from(listsOf(inputs), (list, at) => Number(uniformOf(at) < chances[node](list))),
      });
      return { node, inputs: graph.parents[node], mechanism: { noiseCount: 1, draw } };
    };
    const districts = range(3).map((node) => ({ derivation: '', equations: [equationOf(node)] }));
    const model = { ...fitted, district: async ([[node]]) => districts[node] };
    const game = await doGames(model, { reads: [1, 2], antithetic: false }).makeGame(
      playOf(salary, row, 320),
    );
    const worths = new Map();
    for (const mask of range(8)) {
      const flags = range(3).map((node) => (mask >> node) & 1);
      const members = Uint8Array.from(range(320).flatMap(() => flags));
      worths.set(
        flags.join(),
        mean(await game.evaluate({ count: 320, members, parts: Int32Array.from(range(320)) })),
      );
    }
    expectClose(mean(game.empty), 0.3925, 1e-12);
    expectClose(
      bruteForceShapley(3, (flags) => worths.get(flags.join())),
      values,
      1e-12,
    );
  });

  it.each(['linear', 'boosted'])('has them through fitted %s mechanisms', async (mechanisms) => {
    const model = await fitGenerated(graph, generate, { count: 10000, kind: 'integer', mechanisms });
    const { makeGame, savings } = doGames(model, { reads: [1, 2] });
    for (const [row, values] of VALUES) {
      const game = await makeGame(playOf(salary, row, 2000));
      const found = await valuesOf(game);
      expectClose(found, values, 0.012);
      expectClose(sum(found), salary(row) - mean(game.empty), 1e-12);
    }
    // {E, S} is as good as everyone, so five of the six other coalitions cost rows.
    expect(savings).toEqual({ requested: 24000, computed: 20000, modelRows: 2 * 24000 + 2 });
  });

  it('explains the outcome itself', async () => {
    const model = await fitGenerated(graph, generate, { count: 10000, kind: 'category' });
    const random = new Random(2);
    const values = Float64Array.from(listsOf(model.domain.rows), (list, row) =>
      row % 50 ? flip(random, salary(list)) : NaN,
    );
    const { makeGame, noiseOf, fit } = await outcomeGames(model, { name: 'Y', values, parents: [1, 2] });
    const play = playOf(() => NaN, [1, 1, 1], 2000);
    const game = await makeGame(play);
    const shares = [...(await valuesOf(game)), noiseOf(play.row, 0)];
    expectClose(shares, [...VALUES[0][1], -0.9], 0.025);
    expectClose(sum(shares), 0 - mean(game.empty), 1e-12);
    expect(fit.logLikelihood).toBeGreaterThan(fit.baselineLogLikelihood);
  });
});

describe('the do game', () => {
  const linear = (graph) => (random) => {
    const list = [];
    for (const node of topologicalOrder(graph))
      list[node] = 0.9 * sum(graph.parents[node].map((parent) => list[parent])) + 0.3 * random.normal();
    return list;
  };

  it('is marginal over independent features without edges, and gives unread ones nothing', async () => {
    const model = await fitGenerated(graphOf('ABC'), (random) => Array(3).fill(flip(random, 0.5)));
    const game = await doGames(model, { reads: [0, 1] }).makeGame(playOf(([a, b]) => a * b, [1, 1, 1], 2000));
    expect(game.activePlayers(0)).toEqual([0, 1]);
    expectClose(await valuesOf(game), [0.375, 0.375, 0], 0.02);
  });

  it('loses nothing by reducing coalitions, whatever the batches', () =>
    fc.assert(
      fc.asyncProperty(randomGraphs(6, 0.4), async ({ graph, reads, random }) => {
        const count = graph.names.length;
        const model = await fitGenerated(graph, linear(graph), { count: 30 });
        const play = playOf((list) => Math.sin(sum(reads.map((node) => list[node]))), range(count), 3);
        const game = await doGames(model, { reads }).makeGame(play);
        const seed = new Random(1).below(2 ** 32);
        for (const part of [2, 0, 2, 1, 2]) {
          const flags = range(count).map(() => flip(random, 0.5));
          const draws = Int32Array.of(2 * part, 2 * part + 1);
          const unreduced = await new Intervener(model, range(count)).draw({
            row: play.row,
            members: Uint8Array.from([...flags, ...flags]),
            draws,
            seed,
          });
          const worth = await game.evaluate({
            count: 1,
            members: Uint8Array.from(flags),
            parts: Int32Array.of(part),
          });
          expectClose(worth, [mean(await play.score(unreduced))], 1e-12);
        }
      }),
      { seed: 1, numRuns: 40 },
    ));

  it('explains a chain of 40 nodes from 41 coalitions', async () => {
    const graph = {
      ...graphOf(range(40).map(String)),
      parents: range(40).map((node) => (node ? [node - 1] : [])),
    };
    const { makeGame, savings } = doGames(await fitGenerated(graph, linear(graph)), { reads: [39] });
    const game = await makeGame(playOf((list) => list[39], Array(40).fill(1), 200));
    const { values } = await drawnShapley(game, {
      budget: 200000,
      tolerance: 0,
      random: new Random(1),
      checkpoint,
    });
    // The last member decides. A node is last so far in the orders where it leads all later ones.
    const worthOf = (node) => (node < 0 ? 0 : 0.9 ** (39 - node));
    const truth = range(40).map((node) =>
      sum(range(node + 1).map((at) => (worthOf(at) - worthOf(at - 1)) / (40 - at))),
    );
    expectClose(values, truth, 0.025);
    expect(savings.computed).toBeLessThanOrEqual(39 * 200);
  });

  it('refuses X -> M with X <-> M before any row is scored', async () => {
    const graph = graphOf('XM', 'X->M X<->M');
    const model = await fitGenerated(graph, linear(graph), { count: 50 });
    expect(() => doGames(model, { reads: [1] })).toThrow(/setting "X".*"X" <-> "M"/);
  });

  it('gives the noise of a numeric outcome, and refuses one that is confounded or constant', async () => {
    const graph = graphOf('XM', 'X->M');
    const model = await fitGenerated(graph, linear(graph), { count: 200 });
    const outcome = {
      name: 'Y',
      values: Float64Array.from(listsOf(model.domain.rows), ([, m]) => 2 * m),
      parents: [1],
    };
    expectClose((await outcomeGames(model, outcome)).noiseOf(rowsOf([[0, 1]]), 5), 3, 1e-4);
    await expect(outcomeGames(model, { ...outcome, confounded: [0] })).rejects.toThrow(
      '"Y" shares a hidden cause with "X"',
    );
    await expect(outcomeGames(model, { ...outcome, mutual: [0] })).rejects.toThrow('"X" -- "Y"');
    await expect(outcomeGames(model, { ...outcome, values: new Float64Array(200) })).rejects.toThrow(
      'not all equal',
    );
  });
});

it('budgets permutations by coverage', () => {
  expectClose(coverage(10, 100), 0.46937, 1e-5);
  expect([permutationsToCover(8, 0.5), permutationsToCover(100, 0.5), permutationsToCover(3, 1)]).toEqual([
    31,
    Infinity,
    Infinity,
  ]);
  // Eq. 6: how many coalitions of the nth order no earlier order had.
  const fresh = (nth: number) => sum(range(9).map((size) => (1 - 1 / binomial(8, size)) ** (nth - 1)));
  for (const nth of [1, 2, 30])
    expectClose(fresh(nth), 256 * (coverage(8, nth) - coverage(8, nth - 1)), 1e-9);
});

it('normalises importance row by row, skipping rows of zeros', () => {
  expect(
    normalisedImportance([
      [3, -1],
      [0, 0],
      [0, 10],
    ]),
  ).toEqual([0.375, 0.625]);
  expect(normalisedImportance([[0, 0]])).toEqual([0, 0]);
});
