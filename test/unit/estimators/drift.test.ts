import { describe, expect, test } from 'vitest';
import { blocksOf } from '../../../src/estimators/drift/blocks';
import { Hybrids } from '../../../src/estimators/drift/hybrids';
import { simultaneousReach } from '../../../src/estimators/drift/intervals';
import { leavesOf } from '../../../src/estimators/drift/leaves';
import { quantileOf, shareUpTo, varianceOf, wassersteinOf } from '../../../src/estimators/drift/statistics';
import { binFeatures } from '../../../src/learn/trees/bins';
import { fitBoosting } from '../../../src/learn/trees/boosting';
import { leafOf } from '../../../src/learn/trees/tree';
import { normalCdf, normalQuantile } from '../../../src/math/distributions';
import { Random } from '../../../src/math/random';
import { mean, range, sum } from '../../../src/math/vectors';
import {
  attribute,
  DESIGN_SHAPLEY,
  drawDesign,
  drawPair,
  outcomesOf,
  problemOf,
  REQUEST,
} from '../../support/drift';

const QUADRATIC = { regressions: 'quadratic', weights: 'quadratic', folds: 2 };
const LINEAR = { regressions: 'linear', weights: 'linear', folds: 2 };
const valuesOf = ({ shares }) => shares.map(({ value }) => value);

function expectNear(values, truths, tolerance) {
  truths.forEach((truth, at) => expect(Math.abs(values[at] - truth), `entry ${at}`).toBeLessThan(tolerance));
}

/** Within four standard errors, which must themselves be small. */
function expectCovered(effects, truths, mostError) {
  effects.forEach(({ value, standardError }, at) => {
    expect(standardError, `error ${at}`).toBeLessThan(mostError);
    expect(Math.abs(value - truths[at]), `entry ${at}`).toBeLessThan(4 * standardError);
  });
}

describe('Design 1', () => {
  const pair = drawDesign(4000, new Random(0));

  test('with wrong regressions, only the multiply-robust estimator is right', async () => {
    const large = drawDesign(100_000, new Random(1));
    const request = { regressions: 'linear', weights: 'quadratic', folds: 1 };
    expectNear(valuesOf(await attribute(large, request)), DESIGN_SHAPLEY, 0.03);
    const part = large.map((rows) => rows.slice(0, 20_000));
    const regression = await attribute(part, { ...LINEAR, folds: 1, method: 'regression' });
    expect(Math.abs(regression.shares[2].value - DESIGN_SHAPLEY[2])).toBeCloseTo(0.08, 1);
  });

  test.each(['multiply-robust', 'regression', 'reweighting'])(
    '%s finds every hybrid mean',
    async (method) => {
      const hybrids = new Hybrids(problemOf(pair), [outcomesOf(pair)], { ...REQUEST, ...QUADRATIC, method });
      const truths = {
        '000': 2.375,
        100: 2.440625,
        '010': 1.97,
        '001': 1.625,
        110: 2.0246,
        101: 1.664375,
        '011': 1.43,
        111: 1.4804,
      };
      for (const [key, truth] of Object.entries(truths)) {
        const [{ value }] = await hybrids.means([...key].map(Number));
        expect(Math.abs(value - truth), key).toBeLessThan(0.15);
      }
    },
  );

  test.each([{ folds: 2 }, { ...LINEAR, weights: 'automatic' }])(
    'shares add up, and swapping negates them: %o',
    async (request) => {
      const result = await attribute(pair, request);
      expectCovered(result.shares, DESIGN_SHAPLEY, 0.05);
      const [before, after] = pair.map((rows) => mean(rows.map((row) => row[2])));
      expectNear([sum(valuesOf(result)), result.total.value], [after - before, after - before], 1e-9);
      const swapped = await attribute(pair.toReversed(), request);
      expectNear(
        valuesOf(swapped),
        valuesOf(result).map((value) => -value),
        1e-3,
      );
    },
  );

  test('path steps and natural effects', async () => {
    const { shares, natural } = await attribute(pair, { ...QUADRATIC, attribution: 'path', direct: [2] });
    expectCovered(
      [...shares, natural.direct, natural.indirect],
      [0.065625, -0.416025, -0.5442, -0.75, -0.3504],
      0.06,
    );
  });

  test('standard errors at 1,000 rows', async () => {
    const { shares } = await attribute(drawDesign(1000, new Random(2)), QUADRATIC);
    expectNear(
      shares.map(({ standardError }) => standardError),
      [0.089, 0.047, 0.05],
      0.01,
    );
  });
});

describe('Design 2, a chain', () => {
  const shifts = [0, 0, 0, 0, 0, 0, 0.8, 0, 0.2, 0];
  const random = new Random(3);
  const pair = drawPair(1500, (sample) => {
    let last = 0;
    return shifts.map((shift) => (last = 0.5 * last + sample * shift + 0.5 * random.normal()));
  });
  const truths = shifts.map((shift, at) => shift * 0.5 ** (shifts.length - 1 - at));

  test.each(['an order', 'a graph'])('with %s, blames only the shifted mechanisms', async (given) => {
    const parents = given === 'a graph' ? shifts.map((_, at) => (at ? [at - 1] : [])) : undefined;
    const result = await attribute(pair, { ...LINEAR, parents });
    expectNear(valuesOf(result), truths, 0.06);
    expect(result.sampled).toMatchObject({ converged: true });
    expect(sum(valuesOf(result))).toBeCloseTo(result.total.value, 9);
  });
});

test("sampled orders' own error covers the gap to the exact values", async () => {
  const random = new Random(4);
  const pair = drawPair(500, (sample) => {
    const factors = range(4).map(() => 1 + sample + random.normal());
    return [...factors, factors.reduce((a, b) => a * b)];
  });
  const exact = await attribute(pair, QUADRATIC);
  const { shares, sampled } = await attribute(pair, { ...QUADRATIC, orders: 24 });
  expectCovered(
    shares.map(({ value }, at) => ({ value, standardError: sampled.errors[at] })),
    valuesOf(exact),
    exact.total.value / 5,
  );
  shares.forEach(({ standardError }, at) => expect(standardError).toBeGreaterThan(sampled.errors[at]));
});

test('other statistics of a normal outcome whose cause shifts or spreads', async () => {
  const random = new Random(5);
  const draw = (shift, spread) =>
    drawPair(2000, (sample) => {
      const cause = sample ? shift + spread * random.normal() : random.normal();
      return [cause, cause + random.normal()];
    });
  const [shifted, spread] = [draw(0.5, 1), draw(0, 1.5)];
  const counts = [2000, 2000];
  const cases = [
    [spread, varianceOf, 1.25],
    [
      spread,
      (outcomes) => quantileOf(outcomes, counts, 0.9),
      normalQuantile(0.9) * (Math.sqrt(3.25) - Math.SQRT2),
    ],
    [shifted, (outcomes) => shareUpTo(outcomes, 0), normalCdf(-0.5 / Math.SQRT2) - 0.5],
    [shifted, (outcomes) => wassersteinOf(outcomes, counts), 0.5],
  ];
  for (const [pair, statisticOf, truth] of cases) {
    const { shares } = await attribute(pair, { folds: 2, statistic: statisticOf(outcomesOf(pair)) });
    expectCovered(shares, [truth, 0], Math.abs(truth) / 5);
  }
});

test('trees find a step that no quadratic can', async () => {
  const random = new Random(6);
  const pair = drawPair(2000, (sample) => {
    const cause = 8 * random.next();
    const isOdd = Math.floor(cause) % 2;
    const moved = sample && !isOdd && random.next() < 0.5 ? cause + 1 : cause;
    return [moved, (Math.floor(moved) % 2) + 0.3 * random.normal()];
  });
  expectCovered((await attribute(pair, { folds: 2 })).shares, [0.25, 0], 0.02);
});

test('blocks merge neighbours, and pass each other where the graph allows', () => {
  // Example C.3: the second and third mechanisms are independent given the first.
  const mechanisms = [[], [0], [0], [1, 2]].map((parents, at) => ({ parents, isRead: at === 3 }));
  expect(blocksOf(mechanisms, [1, 0, 1, 0], false).map(({ members }) => members)).toEqual([
    [0],
    [1],
    [2],
    [3],
  ]);
  expect(blocksOf(mechanisms, [1, 1, 1, 0], false).at(-1).inputs).toEqual([1, 2]);
  expect(blocksOf(mechanisms, [1, 0, 1, 0], true)).toEqual([
    { sample: 1, members: [0, 2], inputs: [] },
    { sample: 0, members: [1, 3], inputs: [0, 2] },
  ]);
});

test('the bootstrap reaches as far as Šidák for independent errors, and no further than one for copies', () => {
  const units = range(10).map((at) => new Float64Array(10).fill(1, at, at + 1));
  const reachOf = (terms) =>
    simultaneousReach(
      terms,
      terms.map(() => 1),
      0.05,
      new Random(7),
    );
  expectNear(
    [reachOf(units), reachOf(units.map(() => units[0]))],
    [normalQuantile(0.5 + 0.95 ** 0.1 / 2), 1.96],
    0.1,
  );
});

test('leaves found by bins reach all 32 of a full tree, and a larger one is refused', async () => {
  const cells = Float64Array.from(range(64));
  const features = binFeatures({ count: 64, width: 1, cells });
  const options = { loss: 'squared', rounds: 1, leastLeafRows: 1, ridge: 0 } as const;
  const [full] = (await fitBoosting(features, cells, { ...options, depth: 5 })).trees;
  expect([...leavesOf(full, features)]).toEqual(range(64).map((row) => leafOf(full, cells, row)));
  expect(new Set(leavesOf(full, features)).size).toBe(32);
  const [larger] = (await fitBoosting(features, cells, { ...options, depth: 6 })).trees;
  expect(() => leavesOf(larger, features)).toThrow('more than 32 leaves');
});

test('leaves found by bins are those found by values', async () => {
  const random = new Random(8);
  const cells = new Float64Array(1200).map((_, at) =>
    random.next() < 0.1 ? NaN : at % 2 ? random.below(6) : random.normal(),
  );
  const features = binFeatures({ count: 600, width: 2, cells }, [false, true], 20);
  const { trees } = await fitBoosting(
    features,
    new Float64Array(600).map(() => random.normal()),
    { loss: 'squared', rounds: 4, depth: 5 },
  );
  expect(trees).toHaveLength(4);
  for (const tree of trees)
    expect([...leavesOf(tree, features)]).toEqual(range(600).map((row) => leafOf(tree, cells, 2 * row)));
});
