import { describe, expect, it } from 'vitest';
import { BudgetTooSmall } from '../../../src/estimators/estimate';
import { aggregationShares, valueRound } from '../../../src/estimators/federated/round';
import { selectClients, selectionChances } from '../../../src/estimators/federated/selection';
import { owenCost, owenShapley } from '../../../src/estimators/owen/owen';
import { owenWalks } from '../../../src/estimators/owen/walks';
import { Random } from '../../../src/math/random';
import { range, sum } from '../../../src/math/vectors';
import { control, formulaGame, unanimityGame } from '../../support/games';

const additive = ([a, b, c]) => 0.5 * a + 0.3 * b + 0.2 * c;
const GAMES = [
  ['additive', additive, [0.5, 0.3, 0.2], [0.375, 0.225, 0.15]],
  ['veto', ([a, b, c]) => a & (b | c), [2 / 3, 1 / 6, 1 / 6], [7 / 16, 1 / 8, 1 / 8]],
  ['pair', ([a, b, c]) => 0.3 * a + 0.7 * b * c, [0.3, 0.35, 0.35], [0.225, 0.21875, 0.21875]],
];

function expectNear({ values, standardErrors }, truth) {
  truth.forEach((value, player) => {
    expect(standardErrors[player]).toBeLessThan(0.008);
    expect(Math.abs(values[player] - value)).toBeLessThan(4 * standardErrors[player] + 1e-12);
  });
}

describe('Owen sampling', () => {
  it.each(GAMES)(
    'finds the Shapley values of the %s game, which the printed walks miss',
    async (_, worth, truth, biased) => {
      expectNear(await owenShapley(formulaGame(3, 1, worth), control(20_000)), truth);
      expectNear(
        await owenWalks(formulaGame(3, 1, worth), control(15_000), { levels: 2, enough: Infinity }),
        biased,
      );
    },
  );

  it('is exact on an additive game with the least budget, and refuses less', async () => {
    const game = formulaGame(3, 1, additive);
    expectNear(await owenShapley(game, control(2 * owenCost(3))), [0.5, 0.3, 0.2]);
    expect(game.evaluations).toBe(2 * owenCost(3));
    await expect(owenShapley(game, control(2 * owenCost(3) - 1))).rejects.toThrow(BudgetTooSmall);
  });

  it('adds up, and its intervals cover the truth in games of several parts', async () => {
    let covered = 0;
    for (const seed of range(25)) {
      const { game, truth } = unanimityGame(8, 3, seed, { terms: 10 });
      const { values, standardErrors } = await owenShapley(game, control(1500, seed));
      expect(sum(values)).toBeCloseTo(sum(truth), 9);
      covered += truth.filter(
        (value, at) => Math.abs(values[at] - value) <= 1.96 * standardErrors[at] + 1e-9,
      ).length;
    }
    expect(covered / 200).toBeGreaterThan(0.9);
  });

  it('is biased by truncation, and spends what that saves on further walks', async () => {
    const game = formulaGame(2, 1, ([a, b]) => [0, 1.2, 0.2, 1][a + 2 * b]);
    const estimate = await owenWalks(game, control(6000), { levels: 1, enough: 0.99 });
    expect(estimate.values[0]).toBeCloseTo(1, 1);
    expect(Math.abs(estimate.values[1] - 0.1)).toBeLessThan(0.01);
    expect(game.evaluations).toBeGreaterThanOrEqual(6000);
    expect(game.evaluations).toBeLessThan(6002);
  });
});

describe('a federated round', () => {
  const standings = { values: [0.5, 0.3, 0.01, -0.2], selections: [3, 1, 0, 0] };
  const selecting = { exploration: 0, bonus: 0.1, floor: 0.05 };

  it('selects by value and bonus, and fills the places that are left', () => {
    expect(selectionChances(standings, 9, selecting).map((chance) => chance.toFixed(4))).toEqual([
      '0.5885',
      '0.4115',
      '0.0000',
      '0.0000',
    ]);
    const draw = (count, rules) =>
      range(400).map((seed) => selectClients(standings, count, 9, rules, new Random(seed)).join());
    expect(new Set(draw(3, selecting))).toEqual(new Set(['0,1,2', '0,1,3']));
    expect(Math.abs(draw(1, selecting).filter((one) => one === '0').length / 400 - 0.5885)).toBeLessThan(
      0.08,
    );
    expect(new Set(draw(1, { ...selecting, exploration: 1 })).size).toBe(4);
  });

  it('weights by softmax', () => {
    const shares = aggregationShares({ normalised: Float64Array.of(0.5, 0.3, 0.2) });
    expect([...shares].map((share) => share.toFixed(4))).toEqual(['0.3907', '0.3199', '0.2894']);
  });

  it.each([
    [-0.5, [-0.5, -0.3, -0.2]],
    [0.01, [0.1, 0.06, 0.04]],
    [0, [0, 0, 0]],
  ])('keeps the signs and the scale in a round that gains %d', async (gain, expected) => {
    let calls = 0;
    const score = (members) => {
      calls++;
      return { value: 0.6 + gain * additive(members), influence: Float64Array.of(0) };
    };
    const valuing = {
      method: 'owen',
      budget: 200,
      levels: 2,
      truncation: 0,
      slices: [[0]],
      checkpoint: async () => {},
    };
    const { normalised } = await valueRound(3, score, valuing, [0]);
    expected.forEach((value, client) => expect(normalised[client]).toBeCloseTo(value, 9));
    expect(calls).toBe(8);
  });
});
