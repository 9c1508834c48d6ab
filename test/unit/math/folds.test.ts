import { expect, test } from 'vitest';
import { makeFolds } from '../../../src/math/folds';
import { quantile, quantileCuts, sortPresent } from '../../../src/math/quantiles';
import { Random } from '../../../src/math/random';
import { range } from '../../../src/math/vectors';

test('folds hold each row out once, and share each stratum evenly', () => {
  const strata = range(103).map((row) => Number(row % 10 === 0));
  const folds = makeFolds(103, 5, new Random(1), strata);
  expect(folds.flatMap(({ heldOut }) => heldOut).sort((a, b) => a - b)).toEqual(range(103));
  for (const { training, heldOut } of folds) {
    expect([...training, ...heldOut].sort((a, b) => a - b)).toEqual(range(103));
    expect([20, 21]).toContain(heldOut.length);
    expect([2, 3]).toContain(heldOut.filter((row) => strata[row]).length);
  }
});

test('quantiles interpolate, and skip missing values', () => {
  const sorted = sortPresent([10, NaN, 1, 2, 4]);
  expect([0, 0.5, 0.75, 1].map((share) => quantile(sorted, share))).toEqual([1, 3, 5.5, 10]);
  expect(quantile([], 0.5)).toBeNaN();
  expect(quantileCuts([0, 0, 0, 0, 8], 4)).toEqual([0]);
});
