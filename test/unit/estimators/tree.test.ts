import fc from 'fast-check';
import { expect, test } from 'vitest';
import { USUAL_LIMITS } from '../../../src/estimators/tree/counted-groves';
import { treeShapley } from '../../../src/estimators/tree/tree-shapley';
import { range } from '../../../src/math/vectors';
import { LEAF } from '../../../src/models/structure';
import { forestWorth, randomCase, randomForests } from '../../support/forests';
import { bruteForceShapley, expectClose } from '../../support/numbers';

const checkpoint = async () => {};

const bruteForce = (example) =>
  range(example.rows.count).map((row) =>
    bruteForceShapley(example.forest.playerCount, forestWorth(example, row)),
  );

test.each([
  ['counted', USUAL_LIMITS],
  ['walked', { ...USUAL_LIMITS, mostPlayers: 0 }],
  ['partly counted anew for each batch', { ...USUAL_LIMITS, mostEntries: 150 }],
])('trees that are %s equal brute force on random forests', async (_, limits) => {
  const property = fc.asyncProperty(randomForests, async (example) => {
    const values = await treeShapley(example.forest, example.background, limits)(example.rows, checkpoint);
    expectClose(values, bruteForce(example), 1e-12);
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

test('keys agree with the walk on wide, deep trees, and a row gets the same digits alone or with no census kept', async () => {
  const sizes = fc.tuple(fc.nat(), fc.integer({ min: 7, max: 40 }), fc.integer({ min: 1, max: 140 }));
  const property = fc.asyncProperty(sizes, async ([seed, playerCount, rowCount]) => {
    const { forest, rows, background } = randomCase(seed, playerCount, 9, 40, rowCount, 2);
    const explain = treeShapley(forest, background);
    const together = await explain(rows, checkpoint);
    const walk = treeShapley(forest, background, { ...USUAL_LIMITS, mostPlayers: 0 });
    expectClose(together, [...(await walk(rows, checkpoint))], 1e-12);
    const recount = treeShapley(forest, background, { ...USUAL_LIMITS, mostEntries: 0 });
    expect(await recount(rows, checkpoint)).toEqual(together);
    const last = { count: 1, signals: rows.signals.map((values) => values.slice(-1)) };
    expect(await explain(last, checkpoint)).toEqual(together.slice(-playerCount));
    expect(await recount(last, checkpoint)).toEqual(together.slice(-playerCount));
  });
  await fc.assert(property, { seed: 2, numRuns: 6 });
});

test.each([31, 32, 40])(
  'a path through %i players, at or past the length of a key, gets its closed form',
  async (count) => {
    // One leaf is worth 1, and is reached only with every signal at 0.
    const splits = range(count).map((signal) => ({ signal, threshold: 0, missingPasses: false }));
    const nodes = range(2 * count + 1);
    const tree = {
      split: nodes.map((node) => (node < count ? node : LEAF)),
      pass: nodes.map((node) => node + 1),
      fail: nodes.map((node) => count + 1 + node),
      value: nodes.map((node) => +(node === count)),
    };
    const forest = { trees: [tree], splits, splitOwners: Int32Array.from(range(count)), playerCount: count };
    const row = (isOff) => ({
      count: 1,
      signals: range(count).map((signal) => Float64Array.of(+isOff(signal))),
    });

    const values = await treeShapley(
      forest,
      row((signal) => signal < count - 2),
    )(
      row((signal) => signal === count - 1),
      checkpoint,
    );
    expectClose(
      values,
      [...range(count - 2).map(() => 1 / ((count - 2) * (count - 1))), 0, -1 / (count - 1)],
      1e-12,
    );
  },
);
