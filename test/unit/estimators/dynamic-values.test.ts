import { describe, expect, test } from 'vitest';
import { rateFor } from '../../../src/analyses/value/dynamic/wording';
import { effectOf } from '../../../src/estimators/dynamic/delta';
import { bequeathValue, borrowValue, fitCurve } from '../../../src/estimators/dynamic/heuristics';
import { pivotDifferent, pivotSame, withoutPlayers } from '../../../src/estimators/dynamic/pivot';
import { ordersNeeded, randomOrders, valuesOf } from '../../../src/estimators/dynamic/trails';
import { gainsFrom } from '../../../src/estimators/rows/long-walk';
import { Arms } from '../../../src/estimators/thresholding/arms';
import { lowest, sampleBlock, thresholdValues } from '../../../src/estimators/thresholding/bandit';
import { failureBound, hardness } from '../../../src/estimators/thresholding/bounds';
import { Random } from '../../../src/math/random';
import { mean, range, sum } from '../../../src/math/vectors';

const checkpoint = () => Promise.resolve();

function gameOf(playerCount, worthOf) {
  const walk = (start = []) => {
    const members = [...start];
    return {
      add: (player) => members.push(player),
      worth: () => (game.refits++, Promise.resolve(worthOf(members))),
    };
  };
  const game = { playerCount, refits: 0, walk };
  return game;
}
const tableGame = (worths) =>
  gameOf(Math.log2(worths.length), (members) => worths[sum(members.map((player) => 2 ** player))]);
const paperGame = () => tableGame([0, 5, 6, 12, 3, 10, 13, 20]);
const ordersOf = (players) =>
  players.length === 0
    ? [[]]
    : players.flatMap((first) =>
        ordersOf(players.filter((other) => other !== first)).map((rest) => [first, ...rest]),
      );
const walkAll = (game, players) =>
  Promise.all(
    ordersOf(players).map(async (order) => ({ order, gains: await gainsFrom(game, order, 0, checkpoint) })),
  );
const near = (values, expected, digits = 10) =>
  expect([...values]).toEqual([...expected].map((value) => expect.closeTo(value, digits)));

/** From the definition, by subsets. */
function shapley(worths, players) {
  const factorial = (count) => (count ? count * factorial(count - 1) : 1);
  const all = sum(players.map((player) => 2 ** player));
  return range(Math.log2(worths.length)).map((player) =>
    sum(
      worths.map((worth, set) => {
        if (!players.includes(player) || set & ~all || set & (2 ** player)) return 0;
        const size = players.filter((other) => set & (2 ** other)).length;
        return (
          ((worths[set + 2 ** player] - worth) * factorial(size) * factorial(players.length - size - 1)) /
          factorial(players.length)
        );
      }),
    ),
  );
}

describe('updates', () => {
  test("Pivot-d splits the paper's values into their two halves", async () => {
    const game = paperGame();
    const before = [await walkAll(game, [0, 1])];
    near(valuesOf(before, 2).values, [11 / 2, 13 / 2]);
    const [left, right] = await pivotDifferent(game, before, 2, [2], ordersOf([0, 1, 2]), checkpoint);
    near(valuesOf([left], 3).values, [8 / 3, 19 / 6, 0]);
    near(valuesOf([right], 3).values, [7 / 2, 5, 17 / 3]);
    near(valuesOf([left, right], 3).values, [37 / 6, 49 / 6, 17 / 3]);
  });

  test('chained pivots give 1/4, where a carry-over of 2/3 gives 2/9', async () => {
    const game = gameOf(4, (members) => Number(members.length > 0));
    let batches = [await walkAll(game, [0, 1])];
    for (const count of [2, 3])
      batches = await pivotDifferent(game, batches, count, [count], ordersOf(range(count + 1)), checkpoint);
    near(valuesOf(batches, 4).values, [1 / 4, 1 / 4, 1 / 4, 1 / 4]);
  });

  test('YN-NN gives (8, 5) with no refit', async () => {
    const game = paperGame();
    const batches = [await walkAll(game, [0, 1, 2])];
    game.refits = 0;
    near(valuesOf(withoutPlayers(batches, 3, [0]), 3).values, [0, 8, 5]);
    expect(game.refits).toBe(0);
  });

  test("Delta gives the paper's changes, and none in an additive game", async () => {
    near((await effectOf(paperGame(), 2, ordersOf([0, 1]))).values, [2 / 3, 5 / 3, 17 / 3]);
    near(
      (
        await effectOf(gameOf(4, sum), 3, [
          [0, 1, 2],
          [2, 0, 1],
        ])
      ).values,
      [0, 0, 0, 3],
    );
  });

  test.each(range(5))('mixed and chained edits equal the definition in random game %i', async (seed) => {
    const random = new Random(seed);
    const worths = range(64).map(() => random.normal());
    const game = tableGame(worths);
    let batches = [await walkAll(game, [0, 1, 2])];
    batches = await pivotDifferent(game, batches, 3, [3, 4], ordersOf(range(5)), checkpoint);
    near(valuesOf(batches, 6).values, shapley(worths, range(5)));
    batches = withoutPlayers(batches, 5, [1, 3]);
    near(valuesOf(batches, 6).values, shapley(worths, [0, 2, 4]));
    batches = await pivotDifferent(game, batches, 3, [5], ordersOf([0, 2, 4, 5]), checkpoint);
    const [less, more] = [shapley(worths, [0, 2, 4]), shapley(worths, [0, 2, 4, 5])];
    near(valuesOf(batches, 6).values, more);
    near(
      (await effectOf(game, 5, ordersOf([0, 2, 4]))).values,
      more.map((value, at) => value - less[at]),
    );
  });

  test('Pivot-s keeps its walks true, and puts a new player anywhere', async () => {
    const game = paperGame();
    const before = await walkAll(game, [0, 1]);
    const edit = { added: [2], deleted: [] };
    const after = await pivotSame(
      game,
      range(1500).flatMap(() => before),
      edit,
      new Random(0),
      checkpoint,
    );
    const { values, standardErrors } = valuesOf([after], 3);
    expect(sum(values)).toBeCloseTo(20, 9);
    [37 / 6, 49 / 6, 17 / 3].forEach((truth, at) =>
      expect(Math.abs(values[at] - truth)).toBeLessThan(4 * standardErrors[at]),
    );
    const left = await pivotSame(
      game,
      await walkAll(game, range(3)),
      { added: [], deleted: [0] },
      new Random(0),
      checkpoint,
    );
    near(valuesOf([left], 3).values, [0, 8, 5]);
  });

  test('KNN borrows from and bequeaths to the three nearest, and KNN+ recovers a parabola', () => {
    const estimate = { values: Float64Array.of(1, 2, 6, 50, 0), standardErrors: new Float64Array(5) };
    borrowValue(estimate, 4, [1, 2, 3, 9, 0], range(4));
    bequeathValue(estimate, 4, [9, 1, 1, 1, 0], range(4));
    near(estimate.values, [1, 3, 7, 51, 3]);
    const truth = (distance) => 1 - 2 / (1 + distance) + 3 / (1 + distance) ** 2;
    expect(fitCurve(range(9).map((distance) => ({ distance, change: truth(distance) })))(0.5)).toBeCloseTo(
      truth(0.5),
      3,
    );
    expect(fitCurve([])(1)).toBe(0);
  });

  test.each([25, 100])(
    'the rate of Theorem 3 has the true deviation, and bounds the error of %i orders',
    async (count) => {
      // The samples of a change are 0 and 2, with the mean 1 and the deviation 1.
      const game = tableGame([0, 0, 0, 0, 0, 0, 0, 3]);
      const random = new Random(count);
      const [misses, rates] = [[], []];
      for (let trial = 0; trial < 60; trial++) {
        const { values, standardErrors } = await effectOf(game, 2, randomOrders([0, 1], count, random));
        misses.push(Math.abs(values[0] - 1));
        rates.push(rateFor('delta', standardErrors.subarray(0, 2), count).rate);
      }
      expect(mean(rates.map(({ deviation }) => deviation))).toBeCloseTo(1, 1);
      const share = mean(misses) / mean(rates.map(({ expectedError }) => expectedError));
      expect(share).toBeLessThan(1);
      expect(share).toBeGreaterThan(0.5);
    },
  );

  test("Delta's samples can vary more than a fresh run's", async () => {
    const game = gameOf(4, (members) => Number(members.length === 3 && !members.includes(3)));
    const changes = await Promise.all(
      ordersOf(range(3)).map(async (order) => (await effectOf(game, 3, [order])).values[0]),
    );
    const fresh = (await walkAll(game, range(4))).map(({ order, gains }) => gains[order.indexOf(0)]);
    const varianceOf = (samples) => mean(samples.map((sample) => (sample - mean(samples)) ** 2));
    near([changes, fresh].map(varianceOf), [1 / 8, 11 / 144]);
  });

  test("Hoeffding's bound asks for 738 orders", () => expect(ordersNeeded(1, 0.1, 0.05)).toBe(738));
});

describe('thresholding', () => {
  const line = { threshold: -0.01, margin: 0.01 };
  const run = (game, changes, seed = 0) =>
    thresholdValues(game, {
      ...line,
      blockSize: 1,
      leastSize: 0,
      rounds: 0,
      checks: 0,
      alpha: 0.05,
      random: new Random(seed),
      checkpoint,
      ...changes,
    });

  test('the index picks the least clear players', () => {
    const arms = new Arms(3);
    [
      [4, -0.01],
      [1, 0.05],
      [9, -0.02],
    ].forEach(([count, reward], player) => range(count).forEach(() => arms.add(player, reward)));
    near(arms.indices(line), [0.02, 0.07, 0.06]);
    expect(lowest(arms.indices(line), range(3), 2, new Random(0)).sort()).toEqual([0, 2]);
    expect(hardness(arms.means, -0.01, 0.01)).toBeCloseTo(1e4 + 1 / 0.07 ** 2 + 2500, 6);
  });

  test("the paper's settings take 2,703 refits, and recover an additive game", async () => {
    const game = gameOf(150, sum);
    const { arms } = await run(game, { blockSize: 50, leastSize: 100, rounds: 50 });
    expect([game.refits, sum(arms.counts)]).toEqual([2703, 2650]);
    near((await run(game, { blockSize: 40 })).arms.means, range(150));
  });

  test("a block's rewards sum to its gain, and the largest sets give leave-one-out", async () => {
    expect(
      sum(await sampleBlock(paperGame(), [2, 0], { leastSize: 1, random: new Random(0), checkpoint })),
    ).toBe(14);
    near((await run(paperGame(), { leastSize: 2 })).arms.means, [7, 10, 8]);
  });

  test.each([
    [0, [37 / 6, 49 / 6, 17 / 3]],
    [1, [6.75, 9.25, 7]],
  ])('mean rewards with sets of %i or more', async (leastSize, expected) => {
    const { arms } = await run(paperGame(), { leastSize, rounds: 9000, margin: 100 });
    const errors = arms.standardErrors();
    expected.forEach((truth, at) => expect(Math.abs(arms.means[at] - truth)).toBeLessThan(4 * errors[at]));
    expect(Math.max(...errors)).toBeLessThan(0.05);
  });

  /** Only the player that joins last counts, so each sample is one pull of its arm. */
  const noisyGame = (rewardOf) => ({
    playerCount: 100,
    walk() {
      let last;
      return {
        add: (player) => (last = player),
        worth: () => Promise.resolve(last === undefined ? 0 : rewardOf(last)),
      };
    },
  });

  test('the bandit finds the exact harmful set in at least 95% of runs', async () => {
    const outcomes = [];
    for (const seed of range(100)) {
      const noise = new Random(seed, 1);
      const game = noisyGame((arm) => (arm < 5 ? -0.02 : arm < 10 ? 0 : 0.2) + 0.1 * (noise.next() - 0.5));
      const { arms } = await run(game, { rounds: 900 }, seed);
      outcomes.push([
        arms.means.every((value, arm) => value <= line.threshold === arm < 5),
        sum(arms.counts.subarray(0, 10)) / 1000,
      ]);
    }
    expect(mean(outcomes.map(([isExact]) => Number(isExact)))).toBeGreaterThanOrEqual(0.95);
    expect(mean(outcomes.map(([, share]) => share))).toBeGreaterThan(0.85);
  });

  test('players at the edge are seldom called harmful, and one large reward decides nothing', async () => {
    const noise = new Random(1);
    const { arms } = await run(
      noisyGame(() => 0.05 * noise.normal()),
      { blockSize: 1, rounds: 2000, checks: 6000 },
    );
    const verdicts = arms.verdicts(line, 0.05);
    expect(verdicts.filter((verdict) => verdict === 'harmful').length).toBeLessThanOrEqual(5);
    expect(verdicts.filter((verdict) => verdict === 'fine').length).toBeGreaterThan(50);
    arms.add(verdicts.indexOf('fine'), -1000);
    expect(arms.verdicts(line, 0.05)[verdicts.indexOf('fine')]).toBe('undecided');
  });

  test('it stops on time, on small changes, and when all are decided', async () => {
    const game = gameOf(9, sum);
    expect(await run(game, { rounds: 99, isOutOfTime: () => true })).toMatchObject({
      ending: 'time',
      rounds: 0,
    });
    expect(await run(game, { rounds: 99, leastChange: 1e-9 })).toMatchObject({ ending: 'steady', rounds: 5 });
    expect(await run(game, { checks: 999 })).toMatchObject({ ending: 'decided' });
  });

  test("the theorem asks for 3.1e9 samples at the paper's settings", () => {
    const { samples, failure } = failureBound(150, 2, 0.01);
    expect(samples / 1e9).toBeCloseTo(3.1, 1);
    expect(failure * (150 * (1 + Math.log(samples))) ** 2).toBeCloseTo(1, 6);
  });
});
