import { expect, it } from 'vitest';
import { BudgetTooSmall } from '../../../src/estimators/estimate';
import { faithfulness } from '../../../src/estimators/faithfulness/faithfulness';
import { greedyOrder } from '../../../src/estimators/faithfulness/greedy';
import { mean, range } from '../../../src/math/vectors';
import { InputError } from '../../../src/protocol/errors';
import { control, formulaGame, unanimityGame } from '../../support/games';
import { expectClose } from '../../support/numbers';

const valuesOf = (measures) => measures.map(({ value }) => value);

it('gives the curves and scores of a game worked by hand', async () => {
  const game = formulaGame(
    4,
    2,
    ([a, b, c, d], part) => 1 + (part ? 4 * a * b * c : 2 * d),
    (part) => (part ? [0, 1, 2] : [3]),
  );
  const { attributions, evaluations, randomOrders } = await faithfulness(game, [[3, 1, -5, 2]], control(1e4));
  const [{ order, deletion, insertion, aopc, insertionGain, irof }] = attributions;
  expect(order).toEqual([0, 3, 1, 2]);
  expectClose(valuesOf(deletion), [4, 2, 1, 1, 1], 1e-12);
  expectClose(valuesOf(insertion), [1, 1, 2, 2, 4], 1e-12);
  expectClose(valuesOf([aopc, insertionGain, irof]), [11 / 5, 1, 1 / 4], 1e-12);
  expect(aopc.standardError).toBe(0);
  expect([evaluations, randomOrders]).toEqual([2 * 102, 100]);
});

it('orders by size on request, and leaves out IROF where worths are negative', async () => {
  const game = formulaGame(2, 1, ([a, b]) => 2 * a - b);
  const { attributions } = await faithfulness(
    game,
    [
      [1, -2],
      [2, 1],
    ],
    control(100),
    { absolute: true },
  );
  expect(attributions).toMatchObject([{ order: [1, 0] }, { order: [0, 1], irof: undefined }]);
});

it.each([
  ['all', 5000],
  ['some', 1000],
])('has intervals that cover when the budget reaches %s parts', async (reach, budget) => {
  const { game, truth } = unanimityGame(4, 50, 1, { terms: 4, largest: 3 });
  const orders = range(4 ** 4)
    .map((code) => range(4).map((at) => (code >> (2 * at)) & 3))
    .filter((order) => new Set(order).size === 4);
  const [own, ...every] = (
    await faithfulness(game, [truth, ...orders], control(1e5), { randomOrders: 2 })
  ).attributions.map(({ aopc }) => aopc.value);
  const covered = [];
  for (const seed of range(60)) {
    const { attributions, random, evaluations, partsUsed } = await faithfulness(
      game,
      [truth],
      control(budget, seed),
    );
    expect(evaluations).toBeLessThanOrEqual(budget);
    expect(partsUsed === undefined).toBe(reach === 'all');
    const covers = ({ value, standardError }, wanted) =>
      +(Math.abs(value - wanted) <= 1.96 * standardError + 1e-12);
    covered.push(
      covers(random.aopc, mean(every)),
      covers(attributions[0].advantage, own - mean(every)),
      covers(attributions[0].aopc, own),
    );
  }
  expect(mean(covered)).toBeGreaterThan(0.9);
});

it('finds the greedy order, which sees that one removal breaks a whole team', async () => {
  const game = formulaGame(5, 1, ([a, b, c, d, e]) => 3 * a * b * c + 0.1 * b + 2 * d - e);
  const { values, evaluations } = await greedyOrder(game, control(15));
  expect([...values]).toEqual([2, 4, 1, 3, 0]);
  expect(evaluations).toBe(game.evaluations);
});

it('refuses bad attributions and too small a budget', async () => {
  const { game, truth } = unanimityGame(4, 5, 1);
  for (const values of [
    [1, 2],
    [1, 2, NaN, 4],
  ])
    await expect(faithfulness(game, [values], control(1e4))).rejects.toThrow(InputError);
  await expect(faithfulness(game, [truth], control(50))).rejects.toThrow(BudgetTooSmall);
});
