import { expect, test } from 'vitest';
import { fitAutoencoder } from '../../../src/learn/autoencoder';
import { expectClose } from '../../support/numbers';

const checkpoint = async () => {};
const mirrored = (...inputs) =>
  inputs.flatMap((input) => [1, -1].map((sign) => Float64Array.from(input, (cell) => sign * cell)));

test('the code is the leading direction, shrunk as a Wiener filter would', async () => {
  // The variances along these two are 50 / 3 and 2 / 3.
  const { weights, varianceKept } = await fitAutoencoder(
    mirrored([3, 4], [0.8, -0.6]),
    1,
    10 / 3,
    checkpoint,
  );
  expectClose(weights[0].map(Math.abs), [0.5, 2 / 3], 1e-9);
  expect(varianceKept).toBeCloseTo(50 / 52, 9);
});

test('the code is no wider than the inputs vary', async () => {
  expect((await fitAutoencoder(mirrored([1, 2, 3]), 2, 1, checkpoint)).weights).toHaveLength(1);
  expect(await fitAutoencoder(mirrored([0, 0]), 1, 1, checkpoint)).toEqual({ weights: [], varianceKept: 1 });
});
