import { describe, expect, it } from 'vitest';
import { ascend } from '../../../../src/estimators/banzhaf/ascent';
import { dynamicBanzhaf } from '../../../../src/estimators/banzhaf/dynamic';
import { OBJECTIVES, smoothAopc, smoothAopcBound } from '../../../../src/estimators/banzhaf/objectives';
import { drawPool, gradientAt, valuesAt } from '../../../../src/estimators/banzhaf/pool';
import { semivalues } from '../../../../src/estimators/banzhaf/semivalues';
import { evenWeighting } from '../../../../src/estimators/banzhaf/weighting';
import { BudgetTooSmall } from '../../../../src/estimators/estimate';
import { faithfulness } from '../../../../src/estimators/faithfulness/faithfulness';
import { dot, range } from '../../../../src/math/vectors';
import { control, formulaGame, unanimityGame } from '../../../support/games';
import { expectClose } from '../../../support/numbers';

const { deletion } = OBJECTIVES;
const scoresOf = async (game, values) =>
  (await faithfulness(game, [values], control(1e6), { randomOrders: 2 })).attributions[0];
const exactly = async (game, kept) => (await semivalues(game, control(1e6), { kept })).values;

describe('the smooth objective', () => {
  it('has the known value, gradient and bound on a + 2bc', async () => {
    const game = formulaGame(3, 1, ([a, b, c]) => a + 2 * b * c);
    const kept = Float64Array.of(0.2, 0.7, 0.4);
    const pool = await drawPool(game, control(6), evenWeighting(3).kept);
    const values = valuesAt(pool, kept);
    expectClose(values, [1, 0.8, 1.4], 1e-12);
    expectClose(gradientAt(pool, kept, deletion.slopes(values)), [0, 1.5, 0.5], 1e-12);
    expect(smoothAopc(values)).toBeCloseTo(1.75);
    expect((await scoresOf(game, values)).aopc.value).toBeCloseTo(2);
    expect(smoothAopcBound(values, Float64Array.of(3, 1, 0, 0))).toBeCloseTo(0.8);
  });

  it.each([
    [6, 1e-8],
    [15, 0.1],
  ])('has the gradient of finite differences with %d players', async (count, tolerance) => {
    const game = formulaGame(count, 1, ([a, b, c, d]) => 4 * a * b * c - b * d + 3 * d);
    const small = formulaGame(4, 1, ([a, b, c, d]) => 4 * a * b * c - b * d + 3 * d);
    const kept = Float64Array.from(range(count), (player) => [0.6, 0.4, 0.55, 0.45][player] ?? 0.5);
    const slopes = kept.map((_, player) => [1, 0.5, 0.25, 0.75][player] ?? 0);
    const height = async (player, shift) =>
      dot(await exactly(small, kept.slice(0, 4).with(player, kept[player] + shift)), slopes);
    const expected = await Promise.all(
      range(4).map(async (player) => ((await height(player, 0.01)) - (await height(player, -0.01))) / 0.02),
    );
    const pool = await drawPool(game, control(20_000), evenWeighting(count).kept);
    expectClose(gradientAt(pool, kept, slopes).slice(0, 4), expected, tolerance);
  });

  it('equals AOPC on an additive game, and stays put', async () => {
    const game = formulaGame(3, 1, ([a, b, c]) => 3 * a - b + 2 * c);
    expect((await ascend(game, control(100), deletion)).path).toHaveLength(1);
    const found = await dynamicBanzhaf(game, control(6), deletion);
    expectClose(found.values, [3, -1, 2], 1e-12);
    expect(found.score.value).toBeCloseTo(smoothAopc(found.values));
  });
});

describe('the guard', () => {
  it('does not follow the ascent to a lower AOPC', async () => {
    const game = formulaGame(3, 1, ([a, b, c]) => 1.25 * a + 2 * b * c);
    const { path } = await ascend(game, control(100), deletion);
    expectClose(path.at(-1).kept, [0.5, 0.9, 0.9], 1e-9);
    expectClose(
      [path[0], path.at(-1)].map(({ values }) => smoothAopc(values)),
      [1.6875, 2.5625],
      1e-9,
    );
    expect((await scoresOf(game, path.at(-1).values)).aopc.value).toBeCloseTo(1.8125);
    const found = await dynamicBanzhaf(game, control(6), deletion);
    // Part of the way up, the order is b, a, c, which is the best there is.
    expect(found).toMatchObject({
      exact: true,
      evaluations: 6,
      plainScore: { value: 1.9375 },
      score: { value: 2.125 },
    });
  });

  it.each([
    ['deletion', 'aopc', 6],
    ['insertion', 'insertionGain', 6],
    ['deletion', 'aopc', 13],
  ])(
    'never lowers the true %s score (%s, %d players), and sometimes raises it',
    async (name, field, count) => {
      let wins = 0;
      for (const seed of range(12)) {
        const { game } = unanimityGame(count, 2, seed, { terms: 12, largest: 4 });
        const found = await dynamicBanzhaf(game, control(6000, seed), OBJECTIVES[name]);
        expect(found.evaluations).toBe(game.evaluations);
        expect(found.evaluations).toBeLessThanOrEqual(6000);
        expect(found.score.value).toBeCloseTo((await scoresOf(game, found.values))[field].value, 9);
        expect(found.score.value).toBeGreaterThanOrEqual(found.plainScore.value);
        if (found.exact) expectClose(found.values, await exactly(game, found.kept), 1e-9);
        wins += +found.tuned;
      }
      expect(wins).toBeGreaterThan(0);
    },
  );

  it.each([false, true])('works at the least budget that it asks for (drawn: %s)', async (drawn) => {
    const game = { ...unanimityGame(12, 50, 1, { terms: 8 }).game, drawn };
    const refusal = await dynamicBanzhaf(game, control(100), deletion).catch((error) => error);
    expect(refusal).toBeInstanceOf(BudgetTooSmall);
    const found = await dynamicBanzhaf(game, control(refusal.needed), deletion);
    expect(found.evaluations).toBeLessThanOrEqual(refusal.needed);
    expect(found.score.standardError).toBeGreaterThan(0);
  });
});
