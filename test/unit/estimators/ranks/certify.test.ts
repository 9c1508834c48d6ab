import { describe, expect, it } from 'vitest';
import { certifyEstimate, criticalValue } from '../../../../src/estimators/ranks/certify';
import { planSamples, rerunError } from '../../../../src/estimators/ranks/planners';
import { sensitivity } from '../../../../src/estimators/ranks/sensitivity';
import { Random } from '../../../../src/math/random';
import { mean, range } from '../../../../src/math/vectors';
import { InputError } from '../../../../src/protocol/errors';

const alpha = 0.05;

describe('certifyEstimate', () => {
  const values = [1, -5, 3, 1.1, 4, 0];
  const errors = values.map(() => 0.1);

  it.each([
    [{}, { ranking: [1, 4, 2, 3, 0, 5], certified: 3, unresolved: [3, 0], tied: [3, 0] }],
    [{ top: 2 }, { certified: 2, tied: [] }],
    [{ signed: true }, { ranking: [4, 2, 3, 0, 5, 1], certified: 2, tied: [3, 0] }],
    [
      { top: 5, rule: 'set' },
      { certified: 5, tied: [] },
    ],
    [
      { top: 4, rule: 'set' },
      { certified: 0, unresolved: [3, 0] },
    ],
  ])('answers the claim %j', (claim, expected) => {
    expect(certifyEstimate(values, errors, false, { alpha, ...claim })).toMatchObject(expected);
  });

  it('sees a noisy player below the neighbour, which the paper’s rule misses', () => {
    const noisy = (rule) => certifyEstimate([3, 2, 1], [0.1, 0.1, 2], false, { alpha, top: 1, rule });
    expect(noisy('all')).toMatchObject({ certified: 0, tied: [0, 2] });
    expect(noisy('neighbour').certified).toBe(1);
  });

  it('certifies exact values outright, except for ties', () => {
    const exactly = (exact) => certifyEstimate(exact, [0, 0, 0, 0], true, { alpha, top: 9 });
    expect(exactly([1e6, 0.5, 0.4999, 0])).toMatchObject({ certified: 4, tied: [] });
    expect(exactly([1, 0.1 + 0.2, -0.3, 0])).toMatchObject({ certified: 1, tied: [1, 2] });
    expect(exactly([1, 1e-17, 0, 0])).toMatchObject({ certified: 1, tied: [1, 2, 3] });
    expect(exactly([0, 0, 0, 0]).certified).toBe(0);
  });

  it.each([-1, 0, 0.9])('keeps its level when errors have correlation %d', (correlation) => {
    const random = new Random(1);
    const wrong = range(4000).map(() => {
      const first = random.normal();
      const second = correlation * first + Math.sqrt(1 - correlation ** 2) * random.normal();
      const drawn = [20.01 + first, 20 + 3 * second, 19.99 + 0.1 * random.normal()];
      const { ranking, certified } = certifyEstimate(drawn, [1, 3, 0.1], false, { alpha: 0.2 });
      return +range(certified).some((rank) => ranking[rank] !== rank);
    });
    expect(mean(wrong)).toBeLessThan(0.2);
  });

  it.each([{ alpha: 0 }, { alpha: NaN }, { alpha, top: 0 }, { alpha, top: 1.5 }])('refuses %j', (claim) => {
    expect(() => certifyEstimate(values, errors, false, claim)).toThrow(InputError);
  });
});

it('tests and plans by the paper’s equations', () => {
  const threshold = criticalValue(0.2);
  expect(threshold).toBeCloseTo(1.28155, 5);
  expect(0.1 / rerunError(0.1, 0.2)).toBeCloseTo(0.31623, 5);
  expect(planSamples('equal', 0.1, [1, 4], threshold)).toEqual([1807, 1807]);
  expect(planSamples('scaled', 0.1, [1, 4], threshold)).toEqual([723, 2891]);
});

it('measures how runs differ', () => {
  const runs = [Float64Array.of(4, 3, 2, 1), Float64Array.of(4, 2, 3, 1)];
  const found = sensitivity(runs, { reference: runs[0] });
  expect(found.squaredError).toBeCloseTo(1 / 30);
  expect(found.rankCorrelation).toBeCloseTo(0.8);
  expect(found.jaccardDistance).toBeCloseTo(2 / 3);
  expect(sensitivity(runs).squaredError).toBeCloseTo(0.5 / 29.5);
});
