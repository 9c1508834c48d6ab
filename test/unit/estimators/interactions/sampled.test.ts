import fc from 'fast-check';
import { expect, test } from 'vitest';
import { teamGame, teamValues, uniformTeams } from '../../../../bench/support/unanimity';
import { BudgetTooSmall } from '../../../../src/estimators/estimate';
import { drawsPerCoalition, errorBounds } from '../../../../src/estimators/interactions/bounds';
import { Cohort } from '../../../../src/estimators/interactions/cohort';
import { clearSubsets } from '../../../../src/estimators/interactions/estimate';
import { exactInteractions } from '../../../../src/estimators/interactions/exact';
import { Layer } from '../../../../src/estimators/interactions/layer';
import { sampledInteractions } from '../../../../src/estimators/interactions/sampled';
import { strataBySize } from '../../../../src/estimators/interactions/warm-up';
import { Random } from '../../../../src/math/random';
import { largestMagnitude, mean, range, sum } from '../../../../src/math/vectors';
import { control, formulaGame } from '../../../support/games';
import { ask, bruteForceInteractions, smallTeams } from '../../../support/interactions';
import { expectClose, relativeGap } from '../../../support/numbers';

const threeWay = (flags) =>
  2 * flags[0] * flags[1] * flags[2] - flags[3] * flags[4] + Math.sin(sum(flags.slice(2)));
const coverage = ({ values, standardErrors }, truth) =>
  mean(truth.map((value, at) => +(Math.abs(values[at] - value) <= 1.96 * standardErrors[at] + 1e-9)));

test('pair SII on sums of 50 unanimity games has a mean squared error under 1.3e-3', async () => {
  const question = ask(20, 2, 'sii');
  const errors = [];
  for (const seed of range(10)) {
    const parts = [uniformTeams(20, new Random(seed, 1))];
    const truth = teamValues(parts, question.subsets, 'sii');
    const { values } = await sampledInteractions(teamGame(20, parts), question, control(5000, seed));
    errors.push(mean(values.map((value, at) => (value - truth[at]) ** 2).subarray(20)));
  }
  expect(mean(errors)).toBeLessThan(1.3e-3);
});

test.each([74, 500, 5000])('a constant game has no interactions at a budget of %i', async (budget) => {
  const estimate = await sampledInteractions(
    formulaGame(20, 1, () => 100),
    ask(20, 3),
    control(budget),
  );
  expect(largestMagnitude(estimate.values) + largestMagnitude(estimate.standardErrors)).toBe(0);
  if (budget <= 500) expect(estimate.emptyShare).toBeGreaterThan(0.1);
});

test('main effects do not leak into pairs, whatever the parts and the budget', async () => {
  const worth = (flags, part) => 100 + sum(flags.map((flag, player) => flag * (player % 7) * (part + 1)));
  const question = ask(20, 2, 'sii');
  for (const [partCount, budget] of [
    [1, 100],
    [9, 300],
    [9, 3000],
  ]) {
    const estimate = await sampledInteractions(formulaGame(20, partCount, worth), question, control(budget));
    expect(largestMagnitude(estimate.values.subarray(20))).toBeLessThan(1e-9);
    expect(sum(clearSubsets(estimate, question.subsets, 0.05).subarray(20))).toBe(0);
  }
});

test('every pair of the squared size is 2', async () => {
  const game = formulaGame(14, 1, (flags) => sum(flags) ** 2);
  const { values } = await sampledInteractions(game, ask(14, 2, 'sii'), control(300));
  expectClose(
    values.subarray(14),
    range(91).map(() => 2),
    1e-10,
  );
});

// The paper counts the empty and the full coalition, which cost nothing here.
test.each([
  ['pairs', 3, 3606],
  ['uniform', 2, 4726],
])('%s sizes enumerate %i borders and draw %i', async (sizes, depth, draws) => {
  const { layers } = await sampledInteractions(
    formulaGame(16, 1, threeWay),
    ask(16, 2, 'sii'),
    control(4998),
    { sizes },
  );
  expect(layers.map(({ size }) => size)).toEqual(range(15 - 2 * depth).map((at) => depth + 1 + at));
  expect(sum(layers.map((layer) => layer.draws))).toBe(draws);
});

test('a warm-up costs one evaluation for each sampled stratum, and leaves none empty', async () => {
  const game = formulaGame(16, 1, threeWay);
  const cost = (order, depth) => {
    const cohort = new Cohort([{ players: range(16), parts: [0] }], ask(16, order).subsets);
    const layers = range(15 - 2 * depth).map((at) => new Layer(game, cohort, depth + 1 + at));
    return sum(layers.map((layer) => strataBySize(layer, cohort.countHolders()).at(-1)));
  };
  expect([cost(2, 3), cost(3, 2)]).toEqual([4320, 49_280]);
  await expect(sampledInteractions(game, ask(16, 2), control(5000), { warmUp: true })).rejects.toThrow(
    BudgetTooSmall,
  );
  const estimate = await sampledInteractions(game, ask(16, 2), control(7000), { warmUp: true });
  expect([estimate.emptyShare, estimate.evaluations, game.evaluations]).toEqual([0, 7000, 7000]);
});

test('all coalitions give brute force, and all but one nearly so', async () => {
  const question = ask(7, 3);
  const truth = bruteForceInteractions(question, threeWay);
  const run = (budget) => sampledInteractions(formulaGame(7, 1, threeWay), question, control(budget));
  const [whole, nearly] = [await run(126), await run(125)];
  expect([whole.exact, nearly.exact]).toEqual([true, false]);
  expectClose(whole.values, truth, 1e-10);
  expect(relativeGap(nearly.values, truth)).toBeLessThan(0.1);
});

test.each([
  ['empty strata', 1, 150, {}],
  ['parts with inactive players', 6, 400, {}],
  ['a warm-up', 1, 3950, { warmUp: true }],
])('with %s, every index and order is right on average', async (_, partCount, budget, sampling) => {
  const [count, order, runs] = sampling.warmUp ? [12, 2, 12] : [9, 3, 40];
  const game = teamGame(count, smallTeams(count, partCount, new Random(3), partCount > 1 ? 0.1 : 0).parts);
  const question = ask(count, order);
  const truth = (await exactInteractions(game, question, control(1e6))).values;
  const gaps = [];
  for (const seed of range(runs)) {
    const { values } = await sampledInteractions(game, question, control(budget, seed), sampling);
    gaps.push(values.map((value, at) => value - truth[at]));
  }
  // Without a bias, averaging divides the squared error by the number of runs.
  const ofMean = mean(truth.map((_, at) => mean(gaps.map((gap) => gap[at])) ** 2));
  expect((runs * ofMean) / mean(gaps.map((gap) => mean(gap.map((value) => value ** 2))))).toBeLessThan(2);
});

test.each([
  ['one part', 1, 1500, 0, false],
  ['parts with inactive players', 30, 6000, 0.15, false],
  ['too many parts for the budget', 200, 2000, 0, false],
  ['draws', 100, 4000, 0, true],
])('intervals cover the truth 19 times in 20 with %s', async (_, partCount, budget, idle, drawn) => {
  const question = ask(13, 3, 'sii');
  const shares = [];
  for (const seed of range(5)) {
    const { teams, parts } = smallTeams(13, partCount, new Random(seed, 2), idle);
    const estimate = await sampledInteractions(
      { ...teamGame(13, parts), drawn },
      question,
      control(budget, seed),
    );
    shares.push(coverage(estimate, teamValues(drawn ? [teams] : parts, question.subsets, 'sii')));
    expect(estimate.partsUsed === undefined).toBe(partCount < 100);
  }
  expect(mean(shares)).toBeGreaterThan(0.92);
  expect(mean(shares)).toBeLessThan(0.985);
});

test('enumerated draws keep the error of their mean', async () => {
  const game = {
    ...formulaGame(3, 64, (flags, part) => (part % 4 < 2 ? 0 : 2) * flags[0] * flags[1]),
    drawn: true,
  };
  const { values, standardErrors, exact } = await sampledInteractions(game, ask(3, 2, 'sii'), control(1000));
  expect([values[3], exact]).toEqual([expect.closeTo(1, 12), false]);
  expect(standardErrors[3]).toBeGreaterThan(0.1);
});

test.each([
  [15, 0],
  [16, 1],
])('a strong pair is clear only from 16 batches on: %d give %d', async (draws, count) => {
  const question = ask(3, 2, 'sii');
  const game = formulaGame(3, draws, (flags, part) => (10 + (part % 2)) * flags[0] * flags[1]);
  const estimate = await sampledInteractions({ ...game, drawn: true }, question, control(10_000));
  expect(estimate.values[3]).toBeGreaterThan(20 * estimate.standardErrors[3]);
  expect(sum(clearSubsets(estimate, question.subsets, 0.05).subarray(3))).toBe(count);
});

test('any budget is kept to, or refused with one that is enough', async () => {
  const sizes = [fc.nat(), fc.integer({ min: 1, max: 11 }), fc.integer({ min: 3, max: 12 }), fc.nat(900)];
  const property = fc.asyncProperty(
    ...sizes,
    fc.boolean(),
    fc.boolean(),
    async (seed, count, partCount, budget, drawn, warmUp) => {
      const random = new Random(seed);
      const actives = range(partCount).map(() => range(count).filter(() => random.next() < 0.7));
      const worth = (flags, part) => Math.cos(sum(actives[part].map((player) => player * flags[player])));
      const game = Object.assign(
        formulaGame(count, partCount, worth, (part) => actives[part]),
        { drawn },
      );
      const run = () => sampledInteractions(game, ask(count, 2), control(budget, seed), { warmUp });
      const estimate = await run().catch((error) => {
        expect(error.needed).toBeGreaterThan(budget);
        [budget, game.evaluations] = [error.needed, 0];
        return run();
      });
      expect(game.evaluations).toBe(estimate.evaluations);
      expect(game.evaluations).toBeLessThanOrEqual(budget);
      expect([...estimate.values, ...estimate.standardErrors].every(Number.isFinite)).toBe(true);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test('estimates stream, stop at the tolerance, and do not depend on being watched', async () => {
  const game = teamGame(18, smallTeams(18, 1, new Random(1)).parts);
  const question = ask(18, 2, 'sii');
  const reports = [];
  const watched = await sampledInteractions(game, question, {
    ...control(40_000),
    report: (each) => reports.push(each),
  });
  expect(reports.map(({ evaluations }) => evaluations)).toEqual([8192, 24_576]);
  expect(await sampledInteractions(game, question, control(40_000))).toEqual(watched);
  expect(await sampledInteractions(game, question, control(40_000, 0, 0.5))).toEqual(reports[0]);
});

test('a game too wide to count its coalitions is sampled', async () => {
  const game = formulaGame(40, 1, (flags) => 3 * flags[1] * flags[39] * flags[20] + flags[5]);
  const { subsets } = ask(40, 2);
  const estimate = await sampledInteractions(game, { subsets, indices: ['sii'] }, control(20_000));
  expect(estimate.values[subsets.placeOf([1, 39])]).toBeCloseTo(1.5, 0);
  const clear = clearSubsets(estimate, subsets, 0.001);
  const pairs = range(subsets.count).filter((place) => place >= 40 && clear[place]);
  expect(pairs.map((place) => subsets.membersAt(place))).toEqual([
    [1, 20],
    [1, 39],
    [20, 39],
  ]);
});

test('strata that would not fit are refused before any evaluation', async () => {
  const game = formulaGame(64, 1, threeWay);
  await expect(sampledInteractions(game, ask(64, 4), control(1000))).rejects.toThrow(/order 3 or less/);
  expect(game.evaluations).toBe(0);
});

test('the bounds follow the formulas of the paper', () => {
  const layers = [2, 3, 4].map((size) => ({
    seats: 6,
    size,
    weight: 1,
    draws: 10_000,
    variance: 3,
    range: 1,
  }));
  const bounds = errorBounds(layers, { index: 'sii', order: 2, size: 2, sizes: 'pairs' });
  expect([drawsPerCoalition(6, 2, 'pairs'), drawsPerCoalition(6, 3, 'uniform')]).toEqual([50, 36 * 16]);
  // For pair SII the bound is 2 / draws times the sum of the twelve strata's variances.
  expect(bounds.variance).toBeCloseTo((2 * 12 * 3) / 30_000, 12);
  expect(bounds.chebyshev(0.1)).toBeCloseTo(0.24, 12);
  expect(Math.abs(bounds.drawsFor(0.1, 0.12) - 60_000)).toBeLessThanOrEqual(1);
  const rate = (2 * 0.4 ** 2) / (12 / 5) ** 2;
  expect(bounds.hoeffding(0.4)).toBeCloseTo(
    12 * (Math.exp(-6) + (2 * Math.exp(-300 * rate)) / Math.expm1(rate)),
    12,
  );
});

test('the error after a warm-up stays within the variance bound', async () => {
  const { parts } = smallTeams(14, 1, new Random(5));
  const question = ask(14, 2, 'sii');
  const { values, layers } = await sampledInteractions(teamGame(14, parts), question, control(6000), {
    warmUp: true,
  });
  const squares = teamValues(parts, question.subsets, 'sii').map((truth, at) => (values[at] - truth) ** 2);
  const { variance } = errorBounds(layers, { index: 'sii', order: 2, size: 2, sizes: 'pairs' });
  expect(mean(squares.subarray(14))).toBeLessThan(variance);
});
