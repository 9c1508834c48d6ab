import fc from 'fast-check';
import { expect, it } from 'vitest';
import { lassoPath } from '../../../../src/estimators/lime/lasso-path';
import { productsOf } from '../../../../src/estimators/lime/least-squares';
import { fitSurrogate } from '../../../../src/estimators/lime/surrogate';
import { binomial } from '../../../../src/math/counting';
import { Random } from '../../../../src/math/random';
import { dot, range, sum } from '../../../../src/math/vectors';
import { bruteForceShapley, expectClose } from '../../../support/numbers';
import { generated } from '../../../support/sampled';
import { rowsOf } from '../../../support/structural';

const checkpoint = async () => {};
const fit = (lists, scoreOf, { weightOf = () => 1, blocks = 'single', ...options } = {}) =>
  fitSurrogate(
    { units: lists[0].map(() => 'slope'), blocks },
    {
      codes: rowsOf(lists),
      scores: Float64Array.from(lists, scoreOf),
      logWeights: Float64Array.from(lists, weightOf).map(Math.log),
    },
    options,
    checkpoint,
  );
const normals = (count) => generated(count, (random) => range(3).map(() => random.normal()));

it('gives Shapley values under the Shapley kernel', async () => {
  const worth = (z) => z[0] + 3 * z[1] * z[2] * z[3] - z[0] * z[3];
  const weightOf = (z) => (sum(z) % 4 === 0 ? 1e6 : 3 / (binomial(4, sum(z)) * sum(z) * (4 - sum(z))));
  const { values } = await fit(
    range(16).map((mask) => range(4).map((bit) => (mask >> bit) & 1)),
    worth,
    { weightOf },
  );
  expectClose(values, bruteForceShapley(4, worth), 1e-4);
});

it.each([
  ['single', 1],
  ['mirrored', 2],
])('scores %s blocks as refitting without each would', async (blocks, size) => {
  const lists = normals(24);
  const scoreOf = ([a, b, c]) => 3 * a + a * b * c;
  const weightOf = ([a]) => Math.exp(-Math.abs(a));
  const options = { weightOf, blocks, penalty: 0.5 };
  const centre = sum(lists.map((z) => weightOf(z) * scoreOf(z))) / sum(lists.map(weightOf));
  const misses = await Promise.all(
    lists.map(async (z, at) => {
      const others = lists.filter((_, other) => Math.floor(other / size) !== Math.floor(at / size));
      const { intercept, values } = await fit(others, scoreOf, options);
      return weightOf(z) * (scoreOf(z) - intercept - dot(values, z)) ** 2;
    }),
  );
  const total = sum(lists.map((z) => weightOf(z) * (scoreOf(z) - centre) ** 2));
  expect((await fit(lists, scoreOf, options)).localFit).toBeCloseTo(1 - sum(misses) / total, 8);
});

it("shrugs off far-off scores under Huber's loss", async () => {
  const scoreOf = ([a, b]) => a + (b > 2 ? 50 : 0);
  expect((await fit(normals(1000), scoreOf)).values[1]).toBeGreaterThan(2);
  expectClose((await fit(normals(1000), scoreOf, { loss: 'huber' })).values, [1, 0, 0], 0.4);
});

it('keeps the players that the lasso takes first', async () => {
  const { values } = await fit(normals(1000), ([a, b, c]) => 0.1 * a - 2 * b + c, { keep: 2 });
  expect(values[0]).toBe(0);
  expectClose(values, [0, -2, 1], 0.01);
});

it("meets the lasso's optimality conditions at every entry, drops included", async () => {
  let drops = 0;
  await fc.assert(
    fc.asyncProperty(fc.nat(), async (seed) => {
      const random = new Random(seed);
      const lists = range(12)
        .map(() => random.normal())
        .map((shared) => range(7).map(() => 2 * shared + random.normal()));
      const scores = Float64Array.from(lists, () => random.normal());
      const { gram, cross } = await productsOf(
        rowsOf(lists),
        scores,
        new Float64Array(12).fill(1),
        checkpoint,
      );
      const { order, entries } = await lassoPath({ gram, cross }, 7, checkpoint);
      expect(order).toHaveLength(7);
      drops += entries.length - 7;
      for (const { column, coefficients } of entries) {
        const pulls = cross.map(
          (value, row) => value - dot(gram.subarray(7 * row, 7 * row + 7), coefficients),
        );
        const level = Math.abs(pulls[column]);
        pulls.forEach((pull, other) => {
          if (coefficients[other] === 0) expect(Math.abs(pull)).toBeLessThan(level + 1e-6);
          else expect(pull).toBeCloseTo(level * Math.sign(coefficients[other]), 6);
        });
      }
    }),
    { numRuns: 40, seed: 1 },
  );
  expect(drops).toBeGreaterThan(0);
});
