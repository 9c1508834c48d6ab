import { expect, test } from 'vitest';
import { semivalues } from '../../../src/estimators/banzhaf/semivalues';
import { range } from '../../../src/math/vectors';
import { control, formulaGame } from '../../support/games';

test('draws that all happen to agree are not taken for certainty', async () => {
  // Under Beta(16, 1), two given others are both in with chance 2 / (17 x 18).
  const game = formulaGame(20, 1, (flags) => flags[0] + 200 * flags[1] * flags[2] * flags[3]);
  const truth = 400 / (17 * 18);
  let misses = 0;
  for (const seed of range(30)) {
    const { values, standardErrors } = await semivalues(game, control(20_000, seed, 0.01), {
      alpha: 16,
      beta: 1,
    });
    expect(standardErrors[1]).toBeGreaterThan(0);
    misses += +(Math.abs(values[1] - truth) > 1.96 * standardErrors[1]);
  }
  expect(misses).toBeLessThanOrEqual(6);
});
