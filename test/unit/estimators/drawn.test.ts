import { describe, expect, it } from 'vitest';
import { BudgetTooSmall, type Estimate, relativeError } from '../../../src/estimators/estimate';
import {
  drawnExactShapley,
  drawnPermutationShapley,
  drawnShapley,
} from '../../../src/estimators/shapley/drawn';
import { drawnKernelShapley } from '../../../src/estimators/shapley/drawn-kernel';
import { mean, range, sum } from '../../../src/math/vectors';
import { bruteForceShapley, expectClose } from '../../support/numbers';
import { controlOf, coverage, expectedWorth, gameOf, noisyGame, type Worth } from './drawn-games';

const cases = [
  { name: 'enumerated draws', estimator: drawnShapley, players: 4, parts: 80, budget: 2000 },
  { name: 'regressions', estimator: drawnShapley, players: 7, parts: 30, budget: 1800 },
  { name: 'a few of the draws', estimator: drawnShapley, players: 7, parts: 200, budget: 240 },
  { name: 'exact', estimator: drawnExactShapley, players: 5, parts: 100, budget: 900 },
  { name: 'permutation', estimator: drawnPermutationShapley, players: 6, parts: 40, budget: 900 },
  { name: 'kernel', estimator: drawnKernelShapley, players: 8, parts: 30, budget: 2400 },
];

describe.each(cases)('$name', ({ estimator, players, parts, budget }) => {
  it('holds the truth in 95% of its intervals', async () => {
    const run = (seed: number) => estimator(noisyGame(players, parts, seed), controlOf(budget, seed));
    const share = await coverage(120, run, bruteForceShapley(players, expectedWorth));
    expect(share).toBeGreaterThan(0.915);
    expect(share).toBeLessThan(0.985);
  });

  it('adds up over all parts, within the budget', async () => {
    const game = noisyGame(players, parts, 0);
    const estimate = await estimator(game, controlOf(budget));
    expectClose(sum(estimate.values), mean(game.full) - mean(game.empty), 1e-12);
    expect(estimate).toMatchObject({ exact: false, evaluations: game.spent });
    expect(game.spent).toBeLessThanOrEqual(budget);
  });

  it('names a budget that is enough', async () => {
    const game = noisyGame(players, parts, 0);
    const error = await estimator(game, controlOf(5)).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(BudgetTooSmall);
    await estimator(game, controlOf(error.needed));
  });

  it('gives zero to inactive players, and all to a lone one', async () => {
    for (const active of [[], [2]]) {
      const game = gameOf(4, 10, (flags, part) => part + 3 * active.length * flags[2], true);
      const { values } = await estimator({ ...game, activePlayers: () => active }, controlOf(100));
      expectClose(values, [0, 0, 3 * active.length, 0], 1e-12);
    }
  });
});

it('gives the mean of the exact values when every draw is enumerated', async () => {
  const game = noisyGame(5, 20, 0);
  const truth = bruteForceShapley(5, (flags) => mean(range(20).map((part) => game.worth(flags, part))));
  expectClose((await drawnShapley(game, controlOf(600))).values, truth, 1e-12);
});

it('streams estimates, and stops at the tolerance but not on a handful of draws', async () => {
  const reports: Estimate[] = [];
  const control = { ...controlOf(1e6, 0, 0.015), report: (estimate: Estimate) => reports.push(estimate) };
  const estimate = await drawnShapley(noisyGame(4, 8000, 0), control);
  expect(relativeError(estimate)).toBeLessThanOrEqual(0.015);
  expect(estimate.partsUsed).toBeLessThan(8000);
  expect(reports.length).toBeGreaterThan(0);
  expect((await drawnShapley(noisyGame(4, 500, 0), controlOf(1e6, 0, 10))).partsUsed).toBe(64);
});

it('is not misled by the rounding of totals that never vary', async () => {
  const noisy = noisyGame(4, 1000, 0);
  const game = { ...noisy, empty: noisy.empty.map(() => 0.1), full: noisy.full.map(() => 7.3) };
  expect(relativeError(await drawnShapley(game, controlOf(1000)))).toBeLessThan(0.1);
});

it('refuses too few draws', async () => {
  await expect(drawnShapley(noisyGame(4, 2, 0), controlOf(1000))).rejects.toThrow(/2 draws/);
});

describe('with the same ends in every draw', () => {
  const withFixedEnds = (worth: Worth) =>
    gameOf(
      6,
      3000,
      (flags, part) => (sum(flags) % 6 === 0 ? expectedWorth(flags) : worth(flags, part)),
      true,
    );

  it('enumerates a few draws if they all agree', async () => {
    const game = withFixedEnds(expectedWorth);
    const estimate = await drawnShapley(game, controlOf(20_000));
    expectClose(estimate.values, bruteForceShapley(6, expectedWorth), 1e-9);
    expect(estimate.evaluations).toBe(game.spent);
  });

  it('takes orders for many draws if they differ, which beats enumerating a few', async () => {
    const { worth } = noisyGame(6, 3000, 0);
    const game = withFixedEnds(worth);
    const estimate = await drawnShapley(game, controlOf(20_000));
    const enumerated = await drawnExactShapley(withFixedEnds(worth), controlOf(20_000));
    expect(relativeError(estimate)).toBeLessThan(0.6 * relativeError(enumerated));
    expectClose(
      estimate.values,
      bruteForceShapley(6, expectedWorth),
      4 * Math.max(...estimate.standardErrors),
    );
    expect(estimate.evaluations).toBe(game.spent);
    expect(game.spent).toBeLessThanOrEqual(20_000);
  });
});
