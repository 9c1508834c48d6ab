import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BudgetTooSmall, relativeError } from '../../../src/estimators/estimate';
import { exactShapley } from '../../../src/estimators/exact';
import { permutationDesign } from '../../../src/estimators/shapley/design';
import { kernelShapley } from '../../../src/estimators/shapley/kernel';
import { regressionDesign } from '../../../src/estimators/shapley/regression-design';
import { permutationShapley, sampledShapley } from '../../../src/estimators/shapley/sampled';
import { Random } from '../../../src/math/random';
import { mean, range, sum } from '../../../src/math/vectors';
import { control, formulaGame, unanimityGame } from '../../support/games';
import { bruteForceShapley, expectClose, relativeGap } from '../../support/numbers';

const maskOf = (flags) => flags.reduce((mask, flag, player) => mask | (flag << player), 0);

function* orders(items) {
  if (items.length === 0) yield [];
  for (const first of items)
    for (const rest of orders(items.filter((item) => item !== first))) yield [first, ...rest];
}

test("enumeration equals Shapley's formula on any game, skipping inactive players", async () => {
  const property = fc.asyncProperty(fc.integer({ min: 1, max: 7 }), fc.nat(), async (count, seed) => {
    const random = new Random(seed);
    const tables = range(3).map(() => range(2 ** count).map(() => random.normal()));
    const active = tables.map(() => random.below(2 ** count));
    const worth = (flags, part) => tables[part][maskOf(flags) & active[part]];
    const game = formulaGame(count, 3, worth, (part) =>
      range(count).filter((player) => (active[part] >> player) & 1),
    );
    const { values, evaluations } = await exactShapley(game, control(Infinity));
    expectClose(
      values,
      bruteForceShapley(count, (flags) => mean(range(3).map((part) => worth(flags, part)))),
      1e-12,
    );
    expect(evaluations).toBe(game.evaluations);
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test.each([
  ['permutation', permutationDesign(6)],
  ['regression, even seats', regressionDesign(6, 18)],
  ['regression, odd seats', regressionDesign(7, 28)],
])(
  'a design averaged over every seating gives the Shapley values: %s',
  (_, { seats, size, memberships, values }) => {
    const random = new Random(2);
    const table = range(2 ** seats).map(() => random.normal());
    const seatings = [...orders(range(seats))];
    const average = new Array(seats).fill(0);
    for (const seated of seatings) {
      const worths = Float64Array.from(
        range(size),
        (index) =>
          table[
            sum(
              seated.map((player, seat) => (memberships[seat].includes(index >> 1) ^ (index & 1)) << player),
            )
          ],
      );
      values(worths, table[0], table.at(-1)).forEach(
        (value, seat) => (average[seated[seat]] += value / seatings.length),
      );
    }
    expectClose(
      average,
      bruteForceShapley(seats, (flags) => table[maskOf(flags)]),
      1e-7,
    );
  },
);

describe.each([
  ['sampled', sampledShapley],
  ['permutation', permutationShapley],
  ['kernel', kernelShapley],
])('%s', (_, estimator) => {
  test('keeps to any budget and adds up to the total, or says what it needs', async () => {
    const sizes = [
      fc.integer({ min: 1, max: 16 }),
      fc.integer({ min: 1, max: 30 }),
      fc.integer({ min: 0, max: 4000 }),
    ];
    const property = fc.asyncProperty(...sizes, async (players, parts, budget) => {
      const { game, truth } = unanimityGame(players, parts, budget, { terms: 6 });
      const estimate = await estimator(game, control(budget)).catch((error) => error);
      expect(game.evaluations).toBeLessThanOrEqual(budget);
      if (estimate instanceof BudgetTooSmall) {
        expect(estimate.needed).toBeGreaterThan(budget);
        return;
      }
      expect(estimate.evaluations).toBe(game.evaluations);
      expectClose(sum(estimate.values), sum(truth), 1e-9);
      expect(estimate.standardErrors.every((error) => error >= 0 && Number.isFinite(error))).toBe(true);
      if (estimate.exact) expectClose(estimate.values, truth, 1e-9);
    });
    await fc.assert(property, { seed: 3, numRuns: 150 });
  });

  test('has no error when players interact only in pairs', async () => {
    const { game, truth } = unanimityGame(20, 4, 4, { largest: 2 });
    expectClose((await estimator(game, control(6000))).values, truth, 1e-9);
  });

  test('gives 95% intervals that cover the truth about that often', async () => {
    expect(await coverage(estimator, 20, 20, 8000)).toSatisfy((share) => share > 0.91 && share < 0.985);
  });

  test('stops at the tolerance, reporting on the way', async () => {
    const { game, truth } = unanimityGame(20, 20, 5);
    const reports = [];
    const estimate = await estimator(game, {
      ...control(5e6, 0, 0.015),
      report: (interim) => reports.push(interim),
    });
    expect(relativeError(estimate)).toBeLessThanOrEqual(0.015);
    expect(relativeError(reports.at(-1))).toBeGreaterThan(0.015);
    expect(relativeGap(estimate.values, truth)).toBeLessThan(0.03);
  });
});

async function coverage(estimator, players, parts, budget) {
  const hits = [];
  for (const seed of range(30)) {
    const { game, truth } = unanimityGame(players, parts, seed);
    const { values, standardErrors } = await estimator(game, control(budget, seed));
    hits.push(
      ...truth.map((value, player) => +(Math.abs(values[player] - value) <= 1.96 * standardErrors[player])),
    );
  }
  return mean(hits);
}

test.each([
  ['one part', 1, 6000],
  ['less than two draws a part', 60, 3200],
  ['less than one draw a part', 200, 2500],
])('sampled intervals hold with %s', async (_, parts, budget) => {
  expect(await coverage(sampledShapley, 20, parts, budget)).toSatisfy(
    (share) => share > 0.91 && share < 0.995,
  );
});

test('says how many parts a small budget reached', async () => {
  const { game } = unanimityGame(11, 100, 6);
  expect((await sampledShapley(game, control(400))).partsUsed).toBe(20);
});

test('a cancelled estimate stops evaluating', async () => {
  const { game } = unanimityGame(25, 1, 7);
  const checkpoint = () => Promise.reject(new Error('cancelled'));
  await expect(exactShapley(game, { budget: Infinity, checkpoint })).rejects.toThrow('cancelled');
  expect(game.evaluations).toBeLessThan(20_000);
});
