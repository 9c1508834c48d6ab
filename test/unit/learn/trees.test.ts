import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { binFeatures } from '../../../src/learn/trees/bins';
import { boostedScores, fitBoosting, predictBoosted } from '../../../src/learn/trees/boosting';
import { fitClassForest, fitForest, predictForest } from '../../../src/learn/trees/forest';
import { rowsIn } from '../../../src/learn/trees/grow';
import { leafOf } from '../../../src/learn/trees/tree';
import { Random } from '../../../src/math/random';
import { mean, range, sum } from '../../../src/math/vectors';
import { expectClose } from '../../support/numbers';
import { rowsOf } from '../../support/structural';

const squaredError = (values) => sum(values.map((value) => (value - mean(values)) ** 2));
const ONE_TREE = { treeCount: 1, rowShare: 1, leastLeafRows: 1, columnsPerSplit: Infinity };

describe('the grower', () => {
  const cell = fc.constantFrom(NaN, -Infinity, -1, 0, 0.5, 2, 7);
  const table = fc.array(fc.tuple(cell, cell, fc.integer({ min: -9, max: 9 })), {
    minLength: 2,
    maxLength: 40,
  });

  it('finds the split that trying every threshold finds, with missing values on either side', () =>
    fc.assert(
      fc.asyncProperty(table, async (lists) => {
        const rows = rowsOf(lists.map((list) => list.slice(0, 2)));
        const forest = await fitForest(binFeatures(rows), rowsOf(lists.map((list) => [list[2]])), {
          ...ONE_TREE,
          depth: 1,
        });
        const error = sum(predictForest(forest, rows).map((value, row) => (value - lists[row][2]) ** 2));
        const errors = [0, 1].flatMap((column) =>
          lists.flatMap((cut) =>
            [true, false].map((missingLeft) => {
              const left = (list) => (Number.isNaN(list[column]) ? missingLeft : list[column] <= cut[column]);
              const side = (wanted) => lists.filter((list) => left(list) === wanted).map((list) => list[2]);
              return squaredError(side(true)) + squaredError(side(false));
            }),
          ),
        );
        expectClose(error, Math.min(...errors), 1e-9);
      }),
      { seed: 1 },
    ));

  it('sends each training row to the leaf that lists it', () =>
    fc.assert(
      fc.asyncProperty(
        table,
        fc.boolean(),
        fc.constantFrom(1, 2),
        async (lists, categorical, columnsPerSplit) => {
          const rows = rowsOf(lists.map((list) => list.slice(0, 2)));
          const targets = rowsOf(lists.map((list) => [list[2], list[2] ** 2]));
          const options = { treeCount: 2, leastLeafRows: 1, columnsPerSplit };
          const { trees } = await fitForest(binFeatures(rows, [categorical], 4), targets, options);
          for (const tree of trees) {
            for (const row of tree.rows)
              expect(rowsIn(tree, leafOf(tree, rows.cells, 2 * row))).toContain(row);
          }
        },
      ),
      { seed: 1 },
    ));

  it('parts any subset of categories in one split, and sends new ones with the majority', async () => {
    const codes = range(70).map((row) => row % 7);
    const targets = rowsOf(codes.map((code) => [1e9 + Number(code === 1 || code === 5)]));
    const forest = await fitForest(binFeatures(rowsOf(codes.map((code) => [code])), [true]), targets, {
      ...ONE_TREE,
      depth: 1,
    });
    const predicted = predictForest(forest, rowsOf([[1], [5], [3], [99], [NaN]]));
    expectClose(
      predicted.map((value) => value - 1e9),
      [1, 1, 0, 0, 0],
      1e-6,
    );
  });
});

describe('boosting', () => {
  const groups = rowsOf(range(40).map((row) => [row % 2]));
  const [features, both] = [binFeatures(groups), rowsOf([[0], [1]])];
  const labelsOf = (label) => Float64Array.from(range(40), label);

  it.each([
    ['squared', (row) => row, [19, 20]],
    ['logistic', (row) => Number(row % 2 ? row < 30 : row < 10), [0.25, 0.75]],
    ['softmax', (row) => (row < 10 ? 0 : row < 20 ? 1 : 1 + (row % 2)), [0.25, 0.75, 0, 0.25, 0.25, 0.5]],
  ])('reaches the means of groups under the %s loss', async (loss, label, means) => {
    const booster = await fitBoosting(features, labelsOf(label), { loss, rounds: 300, learningRate: 0.3 });
    expectClose(predictBoosted(booster, both), means, 2e-3);
  });

  it('weighs rows, and improves on starting scores', async () => {
    const labels = labelsOf((row) => (row < 20 ? 0 : row < 38 ? 4 : NaN));
    const weights = labelsOf((row) => (row < 20 ? 0.9 : row < 38 ? 3 : 0));
    const options = { loss: 'squared', weights, startingScores: labelsOf(() => 10) };
    expectClose(boostedScores(await fitBoosting(features, labels, options), both), [-7, -7], 1e-3);
  });

  it('stops early on noise, and reports the loss of the trees it keeps', async () => {
    const random = new Random(1);
    const rows = rowsOf(range(600).map(() => [random.next(), random.next()]));
    const labels = Float64Array.from(range(600), () => random.normal());
    const booster = await fitBoosting(binFeatures(rows), labels, {
      loss: 'squared',
      rounds: 500,
      heldOut: range(200),
    });
    const errors = predictBoosted(booster, rows).map((value, row) => (value - labels[row]) ** 2);
    expect(booster.trees.length).toBeLessThan(20);
    expectClose(booster.heldOutLoss, mean(errors.subarray(0, 200)), 1e-12);
  });
});

describe('forests', () => {
  const random = new Random(2);
  const lists = range(1000).map(() => [random.next(), random.next(), random.next()]);
  const features = binFeatures(rowsOf(lists));

  it('comes near the true function, and repeats for a seed', async () => {
    const targets = rowsOf(lists.map(([a, b]) => [4 * a * b + 0.5 * random.normal()]));
    const forest = await fitForest(features, targets, { treeCount: 40 });
    const unseen = range(300).map(() => [random.next(), random.next(), random.next()]);
    const predicted = predictForest(forest, rowsOf(unseen));
    expect(mean(unseen.map(([a, b], row) => (predicted[row] - 4 * a * b) ** 2))).toBeLessThan(0.09);
    expect((await fitForest(features, targets, { treeCount: 1 })).trees[0]).toEqual(forest.trees[0]);
  });

  it('gives the probability of each class', async () => {
    const labels = lists.map(([a, b]) => (a < 0.5 ? 0 : b < 0.5 ? 1 : 2));
    const forest = await fitClassForest(features, labels, 3, { treeCount: 20 });
    expectClose(
      predictForest(
        forest,
        rowsOf([
          [0.1, 0.5, 0.5],
          [0.9, 0.9, 0.5],
        ]),
      ),
      [1, 0, 0, 0, 0, 1],
      0.06,
    );
  });
});
