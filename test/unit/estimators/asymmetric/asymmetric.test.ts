import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { type AsymmetricOptions, asymmetricShapley } from '../../../../src/estimators/asymmetric/asymmetric';
import { BudgetTooSmall, type Estimate, relativeError } from '../../../../src/estimators/estimate';
import { marginalGame } from '../../../../src/games/marginal';
import { Random } from '../../../../src/math/random';
import { mean, range, sum } from '../../../../src/math/vectors';
import type { Rows } from '../../../../src/models/rows';
import { bruteForceShapley, expectClose } from '../../../support/numbers';
import { graphOf, meanGains, randomGraph, tangledGraph } from '../../causal/orders-truth';
import { controlOf, coverage, expectedWorth, gameOf, noisyGame, type Worth } from '../drawn-games';
import { conditionalMeans, predict, ROW } from './gaussian-oracle';

const causeAndFree = graphOf(3, [[0, 1]]);
const layers = graphOf(3, [
  [0, 1],
  [2, 1],
]);
const conditional: Worth = (flags) =>
  predict(
    conditionalMeans(
      range(3).filter((at) => flags[at]),
      ROW,
    ),
  );
/** G and C are confounded, so neither informs the other; D follows both. */
const causal: Worth = (flags) => {
  const values = ROW.map((value, at) => value * flags[at]);
  return predict(flags[1] ? values : conditionalMeans([0, 2], values));
};

it.each([
  ['no arrows', graphOf(3, []), conditional, [1.1375, 3.6777, -6.8152]],
  ['G -> D with C free', causeAndFree, conditional, [2.9714, 1.5905, -6.5619]],
  ["Frye's layers", layers, conditional, [2.8071, 1.2857, -6.0929]],
  ['confounded layers in the causal game', layers, causal, [1.7802, 1.2857, -5.0659]],
  ['two causes that act only together', layers, (flags) => flags[0] * flags[2], [0.5, 0, 0.5]],
  ['a product', causeAndFree, (flags) => 6 * flags[0] * flags[1], [0, 6, 0]],
] as [string, typeof layers, Worth, number[]][])(
  'gives the known values for %s',
  async (_, graph, worth, truth) => {
    const estimate = await asymmetricShapley(gameOf(3, 1, worth), graph, controlOf(100));
    expectClose(estimate.values, truth, 2e-5);
    expect(estimate).toMatchObject({ exact: true, way: { kind: 'coalitions' } });
  },
);

/** A marginal game whose background often agrees with the row, which makes players inactive. */
async function tiedGame(count: number, partCount: number, seed: number) {
  const random = new Random(seed, 4);
  const background = range(partCount).map(() => range(count).map(() => random.below(3) / 2));
  const score = async ({ count: rows, cells }: Rows) =>
    new Float64Array(rows).map((_, row) => expectedWorth(cells.subarray(row * count, (row + 1) * count)));
  const rows = { count: partCount, width: count, cells: Float64Array.from(background.flat()) };
  const owners = Int32Array.from(range(count));
  const inputs = { score, owners, playerCount: count, background: rows, backgroundScores: await score(rows) };
  const game = await marginalGame(inputs, { count: 1, width: count, cells: new Float64Array(count).fill(1) });
  const worth = (flags: number[]) =>
    mean(background.map((row) => expectedWorth(row.map((value, at) => flags[at] || value))));
  return { game, worth };
}

it('agrees with the mean over all orders on marginal games', async () => {
  const property = fc.asyncProperty(fc.integer({ min: 1, max: 6 }), fc.nat(), async (count, seed) => {
    const [graph, { game, worth }] = [randomGraph(count, 0.35, seed), await tiedGame(count, 3, seed)];
    const estimate = await asymmetricShapley(game, graph, controlOf(1000));
    expectClose(estimate.values, meanGains(graph, worth), 1e-12);
    expect(estimate.evaluations).toBeLessThanOrEqual(
      sum(range(3).map((part) => Math.max(0, 2 ** game.activePlayers(part).length - 2))),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

it('gives Shapley values without arrows, on more coalitions than fit one batch', async () => {
  const { values } = await asymmetricShapley(gameOf(14, 1, expectedWorth), graphOf(14, []), controlOf(1e5));
  expectClose(values, bruteForceShapley(14, expectedWorth), 1e-10);
});

const graph = graphOf(6, [
  [0, 2],
  [1, 2],
  [1, 3],
  [3, 4],
]);

describe.each([
  { name: 'coalitions of draws', drawn: true, parts: 40, budget: 1500, options: {}, kind: 'coalitions' },
  { name: 'orders of draws', drawn: true, parts: 100, budget: 300, options: {}, kind: 'orders' },
  {
    name: 'importance on draws',
    drawn: true,
    parts: 40,
    budget: 700,
    options: { method: 'importance' },
    kind: 'importance',
  },
  { name: 'orders of all parts', drawn: false, parts: 20, budget: 170, options: {}, kind: 'orders' },
  { name: 'orders of some parts', drawn: false, parts: 150, budget: 100, options: {}, kind: 'orders' },
  {
    name: 'blended importance',
    drawn: false,
    parts: 5,
    budget: 300,
    options: { method: 'importance' },
    kind: 'importance',
  },
  {
    name: 'plain importance',
    drawn: false,
    parts: 5,
    budget: 300,
    options: { method: 'importance', blend: false },
    kind: 'importance',
  },
])('$name', ({ name, drawn, parts, budget, options, kind }) => {
  const play = async (seed: number) =>
    drawn ? { game: noisyGame(6, parts, seed), worth: expectedWorth } : tiedGame(6, parts, 0);
  const run = async (seed: number, most = budget) =>
    asymmetricShapley((await play(seed)).game, graph, controlOf(most, seed), options as AsymmetricOptions);

  it('holds the truth in 95% of its intervals', async () => {
    const share = await coverage(100, run, meanGains(graph, (await play(0)).worth));
    expect(share).toBeGreaterThan(0.91);
    expect(share).toBeLessThan(0.99);
  });

  it('adds up, keeps to the budget and says what it did', async () => {
    const [{ game }, estimate] = [await play(0), await run(0)];
    expectClose(sum(estimate.values), mean(game.full) - mean(game.empty), 1e-12);
    expect(estimate).toMatchObject({ exact: false, way: { kind } });
    expect(estimate.evaluations).toBeLessThanOrEqual(budget);
    if (!drawn) expect(estimate.partsUsed !== undefined).toBe(name === 'orders of some parts');
    expect(await run(0)).toEqual(estimate);
    await expect(run(0, 3)).rejects.toThrow(BudgetTooSmall);
  });
});

it('passes the constant-game check, and enumerates more sizes with more budget', async () => {
  const options = { method: 'importance' } as const;
  const { way } = await asymmetricShapley(
    gameOf(10, 1, expectedWorth),
    graphOf(10, [[0, 1]]),
    controlOf(4000),
    options,
  );
  if (way.kind !== 'importance') throw new Error(way.kind);
  expect(way.exactSizes).toBeGreaterThan(2);
  expectClose([...way.constantGame.plus, ...way.constantGame.minus], new Array(20).fill(1), 0.05);
});

it('is exact on a chain of 70, and streams up to the tolerance among 70 free players', async () => {
  const game = gameOf(70, 1, expectedWorth);
  const chain = graphOf(
    70,
    range(69).map((at) => [at, at + 1]),
  );
  const exact = await asymmetricShapley(game, chain, controlOf(69));
  expectClose(exact.values, meanGains(chain, expectedWorth), 1e-12);

  const reports: Estimate[] = [];
  const control = { ...controlOf(1e6, 0, 0.004), report: (estimate: Estimate) => reports.push(estimate) };
  const sampled = await asymmetricShapley(game, graphOf(70, [[0, 1]]), control);
  expect(relativeError(sampled)).toBeLessThanOrEqual(0.004);
  expect(reports[0]).toMatchObject({ way: { kind: 'orders' } });
  await expect(asymmetricShapley(game, graphOf(70, []), control, { method: 'exact' })).rejects.toThrow(
    BudgetTooSmall,
  );
});

it('says when it needs a Markov chain, and refuses importance sampling there', async () => {
  const [game, tangled] = [gameOf(60, 1, expectedWorth), tangledGraph()];
  const estimate = await asymmetricShapley(game, tangled, controlOf(3000));
  expect(estimate).toMatchObject({ way: { kind: 'markov-chain' }, logOrderCount: undefined });
  await expect(asymmetricShapley(game, tangled, controlOf(3000), { method: 'importance' })).rejects.toThrow(
    /too tangled/,
  );
});

it('refuses a graph of another size', async () => {
  await expect(asymmetricShapley(gameOf(4, 1, expectedWorth), layers, controlOf(100))).rejects.toThrow(
    /3 nodes for 4 features/,
  );
});
