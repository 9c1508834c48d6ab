import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cutIntoBlocks } from '../../../src/estimators/tree/blocks';
import { Decisions } from '../../../src/estimators/tree/decisions';
import { Shares } from '../../../src/estimators/tree/shares';
import { TreeShapley } from '../../../src/estimators/tree/tree-shapley';
import { Walk } from '../../../src/estimators/tree/walk';
import { orderShare } from '../../../src/math/counting';
import { range } from '../../../src/math/vectors';
import { LEAF } from '../../../src/models/structure';
import { forestWorth, randomForests } from '../../support/forests';
import { bruteForceShapley, expectClose } from '../../support/numbers';

const checkpoint = async () => {};

const bruteForce = (example) =>
  range(example.rows.count).map((row) =>
    bruteForceShapley(example.forest.playerCount, forestWorth(example, row)),
  );

test('tables equal brute force on random forests', async () => {
  const property = fc.asyncProperty(randomForests, async (example) => {
    const values = await new TreeShapley(example.forest, example.background).explain(
      example.rows,
      checkpoint,
    );
    expectClose(values, bruteForce(example), 1e-12);
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test('the walk equals brute force on random forests', () => {
  const property = fc.property(randomForests, (example) => {
    const { trees, splits, splitOwners, playerCount } = example.forest;
    const [rows, background] = [example.rows, example.background].map(
      ({ signals, count }) => new Decisions(splits, signals, count),
    );
    const totals = new Float64Array(3 * playerCount);
    for (const tree of trees) {
      const walk = new Walk(tree, splitOwners, new Shares(playerCount), background, rows, totals);
      range(3).forEach((row) => walk.addRow(row));
    }
    expectClose(totals, bruteForce(example), 1e-12);
  });
  fc.assert(property, { seed: 2, numRuns: 40 });
});

test('a path through 40 players, too long for a table, gets its closed form', async () => {
  // One leaf is worth 1, and is reached only with every signal at 0.
  const count = 40;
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
  expect(cutIntoBlocks(tree, forest.splitOwners)).toBeUndefined();

  const values = await new TreeShapley(
    forest,
    row((signal) => signal < 38),
  ).explain(
    row((signal) => signal === 39),
    checkpoint,
  );
  expectClose(values, [...range(38).map(() => 1 / (38 * 39)), 0, -1 / 39], 1e-12);
  expect(orderShare(37, 1)).toBeCloseTo(1 / (38 * 39), 15);
});
