import { describe, expect, it } from 'vitest';
import { BALLS } from '../../../../src/estimators/lime/balls';
import {
  log10BinomialSamples,
  log10GlimeSamples,
  log10LimeSamples,
} from '../../../../src/estimators/lime/bounds';
import { chooseSampler } from '../../../../src/estimators/lime/choose-sampler';
import { fidelityByMasked, fidelityByRadius } from '../../../../src/estimators/lime/fidelity';
import { agreement, averagedJaccard, topJaccard } from '../../../../src/estimators/ranks/agreement';
import { control, formulaGame } from '../../../support/games';
import { siteOf, unitSite } from '../../../support/local';
import { columnDomain } from '../../../support/sampled';

describe('fidelity', () => {
  it.each([
    ['l1', 2 / 20],
    ['l2', 1 / 5],
    ['max', 1 / 3],
  ])('finds the error of a missed slope in the %s ball', async (norm, variance) => {
    const site = unitSite(([a, b]) => 5 + a + b, [1, 2, 3]);
    const { points, evaluations } = await fidelityByRadius(
      site,
      { values: [1, 0, 0] },
      [1, 2],
      control(8000),
      norm,
    );
    for (const { radius, meanSquaredError, standardError, explained } of points) {
      expect(Math.abs(meanSquaredError - radius ** 2 * variance)).toBeLessThan(4 * standardError);
      expect(explained).toBeCloseTo(0.5, 1);
    }
    expect(BALLS[norm].spread(3) ** 2).toBeCloseTo(variance);
    expect(evaluations).toBe(8000);
  });

  it('measures values of a game by the number masked, free of the noise between parts', async () => {
    const game = formulaGame(3, 2, (z, part) => 3 * z[0] * z[1] * z[2] + (part ? 1 : -1) * (1 - z[0]));
    const { points } = await fidelityByMasked(game, { values: [1, 1, 1] }, [1, 2, 3], control(6000));
    points.forEach(({ meanSquaredError, standardError }, at) =>
      expect(Math.abs(meanSquaredError - [4, 1, 0][at])).toBeLessThan(4 * standardError),
    );
  });

  it('refuses a radius that means nothing', async () => {
    const flags = siteOf(columnDomain([[0], [1]]), ([a]) => a, [1]);
    await expect(fidelityByRadius(flags, { values: [1] }, [1], control(100))).rejects.toThrow(/no number/);
    await expect(
      fidelityByRadius(
        unitSite(() => 0, [0]),
        { values: [1] },
        [0],
        control(100),
      ),
    ).rejects.toThrow(/radius is 0/);
  });

  it.each([0.5, 3])('chooses the sampler that is the ball itself, at radius %d', async (radius) => {
    const site = unitSite(([x]) => x ** 3, [0]);
    const { candidates, evaluations } = await chooseSampler(site, { radius, norm: 'max' }, control(20_000));
    expect(candidates[0]).toMatchObject({ noise: 'uniform', width: expect.closeTo(radius / Math.sqrt(3)) });
    expect(evaluations).toBeLessThanOrEqual(20_000);
  });
});

describe('agreement', () => {
  const runs = [
    [3, -2, 1, 0.5],
    [3, 1, 2, 0.5],
    [2, 3, 1, 0.5],
  ];

  it('averages the overlap of top sets over pairs and over ranks', () => {
    expect(topJaccard(runs, 2)).toBeCloseTo(5 / 9);
    expect(averagedJaccard(runs, 3)).toBeCloseTo((1 / 3 + 5 / 9 + 1) / 3);
  });

  it('does not call zeros stable', () => {
    expect(
      topJaccard(
        [
          [0, 0],
          [0, 0],
        ],
        1,
      ),
    ).toBeUndefined();
    expect(
      topJaccard(
        [
          [1, 0, 0],
          [0, 0, 1],
        ],
        2,
      ),
    ).toBe(0);
  });

  it('compares two explanations', () => {
    expect(agreement(Float64Array.of(1, 2, 3), Float64Array.of(1, 2, 9))).toEqual({
      meanSquaredError: 12,
      meanAbsoluteError: 2,
      pearson: expect.closeTo(8 / Math.sqrt(76)),
      spearman: expect.closeTo(1),
    });
  });
});

it('bounds the samples as the proofs do', () => {
  const guarantee = { playerCount: 2, error: 0.1, risk: 0.05 };
  const common = 100 * Math.log(160);
  expect(log10BinomialSamples(guarantee, 1)).toBeCloseTo(Math.log10(common * 32 * Math.exp(4)));
  expect(log10LimeSamples(guarantee, 1)).toBeCloseTo(Math.log10(common * 32 * 256 * Math.exp(4)));
  // The inverse of [[2, 1], [1, 2]] has the squared norm 10 / 9.
  const moments = { square: 1.5, penalty: 0.5, product: 1, largest: 3, deviation: 2 };
  expect(log10GlimeSamples(guarantee, moments)).toBeCloseTo(Math.log10(common * 36 * 8 * (10 / 9) ** 2));
});
