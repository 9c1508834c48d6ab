import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { coalitionBound, convergenceFactor } from '../../../../src/estimators/banzhaf/bounds';
import { regressionPlan } from '../../../../src/estimators/banzhaf/draws';
import { semivalues } from '../../../../src/estimators/banzhaf/semivalues';
import { evenWeighting } from '../../../../src/estimators/banzhaf/weighting';
import { runPlans } from '../../../../src/estimators/plans';
import { Random } from '../../../../src/math/random';
import { mean, range, sum } from '../../../../src/math/vectors';
import { InputError } from '../../../../src/protocol/errors';
import { control, formulaGame, unanimityGame } from '../../../support/games';
import { expectClose } from '../../../support/numbers';

const exactly = async (game, weighting) => (await semivalues(game, control(1e6), weighting)).values;
const pairGame = formulaGame(3, 1, ([a, b, c]) => a + 2 * b * c);
const HAND_SET = [0.2, 0.7, 0.4];

describe('exact values', () => {
  it.each([
    [{ kept: HAND_SET }, [1, 0.8, 1.4]],
    [evenWeighting(3), [1, 1, 1]],
    [{ alpha: 16, beta: 1 }, [1, 2 / 17, 2 / 17]],
  ])('of a + 2bc under %j', async (weighting, expected) => {
    expectClose(await exactly(pairGame, weighting), expected, 1e-12);
  });

  it('give a three-way term the others’ probabilities, and ignore constants and unused players', async () => {
    const probabilities = fc.array(fc.double({ min: 0.01, max: 0.99, noNaN: true }), {
      minLength: 5,
      maxLength: 5,
    });
    const game = formulaGame(
      5,
      2,
      ([a, b, c, d], part) => 100 + (part ? 6 * a * b * c : 2 * d),
      (part) => (part ? [0, 1, 2, 4] : [3]),
    );
    const holds = fc.asyncProperty(probabilities, async (kept) => {
      const [a, b, c] = kept;
      expectClose(await exactly(game, { kept }), [3 * b * c, 3 * a * c, 3 * a * b, 1, 0], 1e-12);
    });
    await fc.assert(holds, { seed: 1 });
    // The second moment of Beta(1, 4) is 1/15.
    expectClose(await exactly(game, { alpha: 4, beta: 1 }), [0.2, 0.2, 0.2, 1, 0], 1e-12);
  });

  it('are Shapley values at Beta(1, 1)', async () => {
    const { game, truth } = unanimityGame(7, 3, 1);
    expectClose(await exactly(game, { alpha: 1, beta: 1 }), truth, 1e-12);
  });

  it.each([{ kept: [0.5, 0.5] }, { kept: [0.5, 1, 0.5] }, { kept: [NaN, 0.5, 0.5] }, { alpha: 0, beta: 1 }])(
    'refuse %j',
    (weighting) => expect(exactly(pairGame, weighting)).rejects.toThrow(InputError),
  );
});

describe('sampled values', () => {
  const uneven = { kept: range(11).map((player) => 0.3 + 0.04 * player) };

  it.each([
    ['Banzhaf by regression', evenWeighting(11), 1, 1600],
    ['Banzhaf by flips', evenWeighting(11), 10, 800],
    ['hand-set by regression', uneven, 4, 1000],
    ['a rarely kept player', { kept: uneven.kept.with(0, 0.01) }, 1, 1000],
    ['Beta Shapley', { alpha: 1, beta: 4 }, 4, 800],
    ['some of the parts', uneven, 40, 400],
  ])('cover the truth: %s', async (_, weighting, partCount, budget) => {
    const { game } = unanimityGame(11, partCount, 3, { terms: partCount > 1 ? 8 : 20, largest: 4 });
    const truth = await exactly(game, weighting);
    const covered = [];
    for (const seed of range(40)) {
      game.evaluations = 0;
      const { values, standardErrors, evaluations } = await semivalues(
        game,
        control(budget, seed),
        weighting,
      );
      expect(evaluations).toBe(game.evaluations);
      expect(evaluations).toBeLessThanOrEqual(budget);
      values.forEach((value, at) =>
        covered.push(+(Math.abs(value - truth[at]) <= 1.96 * standardErrors[at] + 1e-9)),
      );
    }
    expect(mean(covered)).toBeGreaterThan(0.9);
    expect(mean(covered)).toBeLessThan(0.995);
  });

  it('cover the expectation of a drawn game', async () => {
    const covered = [];
    for (const seed of range(100)) {
      const random = new Random(seed, 1);
      const noise = range(50).map(() => range(3).map(() => random.normal()));
      const worth = (flags, part) =>
        4 * flags[0] * flags[1] * flags[2] + sum(noise[part].map((own, at) => own * flags[at]));
      const found = await semivalues(
        { ...formulaGame(3, 50, worth), drawn: true },
        control(1e4),
        evenWeighting(3),
      );
      expect(found.exact).toBe(false);
      found.values.forEach((value, at) =>
        covered.push(+(Math.abs(value - 1) <= 1.96 * found.standardErrors[at])),
      );
    }
    expect(mean(covered)).toBeGreaterThan(0.91);
  });

  it('are exact for pair effects at one half', async () => {
    const game = formulaGame(20, 1, (flags) => flags[0] + 2 * flags[1] * flags[2]);
    for (const budget of [400, 3000])
      expectClose(
        (await semivalues(game, control(budget), evenWeighting(20))).values,
        range(20).map((at) => +(at < 3)),
        1e-8,
      );
  });
});

describe('the regression', () => {
  async function fit(game, count, seed) {
    const values = new Float64Array(3);
    const source = { game, part: 0, players: [0, 1, 2], random: new Random(seed) };
    await runPlans(game, [regressionPlan(source, HAND_SET, count, values)], async () => {});
    return values;
  }

  it('converges, with a squared error that falls as one over the coalitions', async () => {
    const truth = [1, 0.8, 1.4];
    expectClose(await fit(pairGame, 20_000, 0), truth, 0.028 / 1.4);
    const squaredError = async (count) => {
      const fits = await Promise.all(range(200).map((seed) => fit(pairGame, count, seed)));
      return mean(fits.map((values) => sum(values.map((value, at) => (value - truth[at]) ** 2))));
    };
    const ratio = (await squaredError(100)) / (await squaredError(400));
    expect(ratio).toBeGreaterThan(3.2);
    expect(ratio).toBeLessThan(5.2);
  });

  it('has no bias in a small sample', async () => {
    const game = formulaGame(3, 1, ([a, b, c]) => a * b * c);
    const fits = await Promise.all(range(8000).map((seed) => fit(game, 16, seed)));
    expectClose(
      range(3).map((at) => mean(fits.map((values) => values[at]))),
      [0.28, 0.08, 0.14],
      0.008,
    );
  });

  it('has bounds that are least at one half', () => {
    expect(convergenceFactor([0.5, 0.5, 0.5])).toBe(36);
    expect(convergenceFactor(HAND_SET)).toBeGreaterThan(36);
    expect(coalitionBound([0.5, 0.5], 1, 1, 8 / Math.E ** 3)).toBeCloseTo(32 * 0.25 * 8 * 32 ** 2 * 3, -1);
    expect(coalitionBound([0.4, 0.5], 1, 1, 0.1)).toBeGreaterThan(coalitionBound([0.5, 0.5], 1, 1, 0.1));
  });
});
