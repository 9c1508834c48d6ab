import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { BudgetTooSmall } from '../../../../src/estimators/estimate';
import { log10MeanWeight } from '../../../../src/estimators/lime/bounds';
import { binomialGlime, lime, maskChance, widthForMasked } from '../../../../src/estimators/lime/masks';
import { topJaccard } from '../../../../src/estimators/ranks/agreement';
import { marginalGame } from '../../../../src/games/marginal';
import { Random } from '../../../../src/math/random';
import { mean, range, sum } from '../../../../src/math/vectors';
import { control, formulaGame, unanimityGame } from '../../../support/games';
import { coverage, overSeeds } from '../../../support/local';
import { expectClose, relativeGap } from '../../../support/numbers';
import { scoreOf } from '../../../support/sampled';
import { rowsOf } from '../../../support/structural';

const keepChance = (width) => 1 / (1 + Math.exp(-1 / width ** 2));
const oracle = () => formulaGame(3, 1, (z) => z[0] + 2 * z[1] * z[2]);
const ramp = formulaGame(20, 1, (z) =>
  z.reduce((total, flag, at) => total + (flag * (at + 1)) / 20, 0.5 * z[0] * z[1]),
);
const rampLimit = (width) => range(20).map((at) => (at + 1) / 20 + (at < 2 ? 0.5 * keepChance(width) : 0));

/** Each player's mean gain when the others are present with the chance `keep`. */
async function weightedBanzhaf(game, keep) {
  const { playerCount, partCount } = game;
  const flags = range(2 ** playerCount).map((mask) => range(playerCount).map((bit) => (mask >> bit) & 1));
  const worths = await Promise.all(
    flags.map(async (members) =>
      mean(
        await game.evaluate({
          count: partCount,
          members: Uint8Array.from(range(partCount).flatMap(() => members)),
          parts: Int32Array.from(range(partCount)),
        }),
      ),
    ),
  );
  return range(playerCount).map((player) =>
    sum(
      flags.map((members, mask) =>
        members[player]
          ? 0
          : keep ** sum(members) *
            (1 - keep) ** (playerCount - 1 - sum(members)) *
            (worths[mask | (1 << player)] - worths[mask]),
      ),
    ),
  );
}

describe.each([
  ['LIME', lime],
  ['GLIME-Binomial', binomialGlime],
])('%s', (_, method) => {
  it('enumerates a pair effect, with an intercept', async () => {
    const estimate = await method(oracle(), control(100));
    expectClose(estimate.values, [1, 1.46212, 1.46212], 1e-5);
    expect(estimate.intercept).toBeCloseTo(-2 * keepChance(1) ** 2);
    expect(estimate).toMatchObject({ exact: true, collapsed: false, evaluations: 6 });
  });

  it('has the weighted Banzhaf value as its limit', () =>
    fc.assert(
      fc.asyncProperty(fc.nat(), fc.constantFrom(0.1, 0.25, 1, 5, Infinity), async (seed, width) => {
        const { game } = unanimityGame(5, 3, seed, { terms: 8, largest: 4 });
        const { values } = await method(game, control(1000), { width });
        expectClose(values, await weightedBanzhaf(game, keepChance(width)), 1e-7);
      }),
      { numRuns: 15, seed: 1 },
    ));

  it('gives a linear model its effects against the reference, and zero where they are equal', async () => {
    const score = scoreOf(([a, b, c, d]) => 2 * a - 3 * b + (c || 0) + d);
    const background = rowsOf([[0, 1, NaN, 7]]);
    const inputs = {
      score,
      owners: Int32Array.of(0, 1, 2, 3),
      playerCount: 4,
      background,
      backgroundScores: await score(background),
    };
    const game = await marginalGame(inputs, rowsOf([[2, 2, NaN, 4]]));
    const estimate = await method(game, control(500), { penalty: 0, sampled: true });
    expectClose(estimate.values, [4, -3, 0, -3], 1e-8);
    expect(estimate.localFit).toBeCloseTo(1, 8);
    expect(estimate.units).toEqual(['presence', 'presence', 'fixed', 'presence']);
  });

  it.each([1, 12])('gives honest intervals with %i parts', async (parts) => {
    const { game } = unanimityGame(7, parts, 3, { terms: 8, largest: 4 });
    const runs = await overSeeds(80, (seed) =>
      method(game, control(800, seed), { width: 1.5, sampled: true }),
    );
    const covered = coverage(runs, await weightedBanzhaf(game, keepChance(1.5)));
    expect(covered).toBeGreaterThan(0.92);
    expect(covered).toBeLessThan(0.99);
  });

  it('keeps to the budget, streams, and repeats for a seed', async () => {
    const { game } = unanimityGame(16, 3, 1, { terms: 5 });
    const reports = [];
    const estimate = await method(game, { ...control(5001), report: (interim) => reports.push(interim) });
    expect([game.evaluations, estimate.evaluations]).toEqual([5000, 5000]);
    expect(reports.length).toBeGreaterThan(0);
    expect(await method(game, control(5001))).toEqual(estimate);
    await expect(method(game, control(20))).rejects.toThrow(BudgetTooSmall);
    await expect(method(game, control(500), { width: 0 })).rejects.toThrow(/width is 0/);
    await expect(method(game, control(500), { penalty: -1 })).rejects.toThrow(/penalty is -1/);
  });

  it('reports a collapse at a narrow width, with errors that admit it', async () => {
    for (const width of [0.25, 0.01]) {
      const estimate = await method(ramp, control(1024), { width });
      expect(estimate.collapsed).toBe(true);
      expect(estimate.warning).toMatch(/has collapsed/);
      expect(estimate.localFit).toBeLessThan(0.01);
      expect(coverage([estimate], rampLimit(width))).toBe(1);
    }
  });
});

it('is stable and right with the binomial sampler where LIME is neither', async () => {
  const measure = async (method, penalty) => {
    const runs = await overSeeds(10, (seed) => method(ramp, control(1024, seed), { width: 0.5, penalty }));
    return {
      jaccard: topJaccard(
        runs.map(({ values }) => values),
        5,
      ),
      error: mean(runs.map(({ values }) => relativeGap(values, rampLimit(0.5)))),
      collapsed: mean(runs.map(({ collapsed }) => +collapsed)),
    };
  };
  for (const penalty of [1, undefined]) {
    const { jaccard, error, collapsed } = await measure(binomialGlime, penalty);
    expect(jaccard).toBeGreaterThanOrEqual(0.9);
    expect(error).toBeLessThanOrEqual(0.1);
    expect(collapsed).toBe(0);
  }
  const { jaccard, error, collapsed } = await measure(lime, 1);
  expect(jaccard).toBeLessThan(0.5);
  expect(error).toBeGreaterThan(0.9);
  expect(collapsed).toBe(1);
});

it('warns of few masks, and does not stop on them', async () => {
  expect((await binomialGlime(ramp, control(1024), { width: 0.5 })).warning).toMatch(/thin/);
  const estimate = await binomialGlime(ramp, control(1e5, 0, 0.5), { width: 0.5 });
  expect(estimate.warning).toBeUndefined();
  expect(estimate.evaluations).toBeLessThan(2e4);
});

it('matches LIME under a penalty divided by the mean weight', async () => {
  const weighted = await lime(oracle(), control(2e4), { penalty: 1000, sampled: true });
  const penalty = 1000 / 10 ** log10MeanWeight(3, 1);
  const folded = await binomialGlime(oracle(), control(2e4), { penalty, sampled: true });
  expectClose(folded.values, weighted.values, 0.03);
  expect(weighted.values[0]).toBeLessThan(0.7);
  expect(folded.effectiveSamples).toBe(2e4);
  expect(weighted.effectiveSamples / 2e4).toBeCloseTo(((1 + Math.E) ** 2 / (2 + 2 * Math.E ** 2)) ** 3, 1);
});

it('counts the error of a drawn game having few draws', async () => {
  const keep = keepChance(1);
  const runs = await overSeeds(120, (seed) => {
    const random = new Random(seed, 1);
    const draws = range(30).map(() => range(3).map(() => 1 + random.normal()));
    const game = formulaGame(
      4,
      30,
      (z, part) => draws[part][0] * z[0] + draws[part][1] * z[1] * z[2] * z[3] + draws[part][2] * z[3],
    );
    return binomialGlime({ ...game, drawn: true }, control(900, seed));
  });
  const covered = coverage(runs, [1, keep ** 2, keep ** 2, 1 + keep ** 2]);
  expect(covered).toBeGreaterThan(0.91);
  expect(covered).toBeLessThan(0.99);
});

it('scores the fit against the game, not the noise between its parts', async () => {
  const game = formulaGame(4, 2, (z, part) => z[0] + 2 * z[1] * z[2] * z[3] + (part ? 1 : -1) * z[3]);
  const exact = await binomialGlime(game, control(100));
  const sampled = await binomialGlime(game, control(2e4), { sampled: true });
  expect(sampled.localFit).toBeCloseTo(exact.localFit, 1);
});

it('finds the width for a number of masked players', () => {
  expect(20 * maskChance(widthForMasked(3, 20))).toBeCloseTo(3);
  expect(widthForMasked(10, 20)).toBe(Infinity);
  expect(() => widthForMasked(11, 20)).toThrow(/up to 10/);
});
