import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cutIntoBlocks } from '../../../src/estimators/tree/blocks';
import { Decisions } from '../../../src/estimators/tree/decisions';
import { Shares } from '../../../src/estimators/tree/shares';
import { TreeShapley } from '../../../src/estimators/tree/tree-shapley';
import { Walk } from '../../../src/estimators/tree/walk';
import { orderShare } from '../../../src/math/counting';
import { Random } from '../../../src/math/random';
import { mean, range } from '../../../src/math/vectors';
import { LEAF } from '../../../src/models/structure';
import { bruteForceShapley, expectClose } from '../../support/numbers';

const checkpoint = async () => {};

/** Few distinct values, so that rows often sit on thresholds; some are missing; two signals a player. */
function randomCase(seed, playerCount, depth, backgroundCount) {
  const random = new Random(seed);
  const cell = () => (random.next() < 0.1 ? NaN : random.below(5));
  const rows = (count) => ({
    count,
    signals: range(2 * playerCount).map(() => Float64Array.from(range(count), cell)),
  });
  const splits = [];
  const trees = range(3).map(() => {
    const tree = { split: [], pass: [], fail: [], value: [] };
    const grow = (left) => {
      const node = tree.split.push(LEAF) - 1;
      tree.value[node] = random.normal();
      if (left === 0 || random.next() < 0.12) return node;
      const members = random.next() < 0.2 ? random.sample(5, 2) : undefined;
      const split = {
        signal: random.below(2 * playerCount),
        threshold: random.below(4),
        members,
        missingPasses: random.next() < 0.5,
      };
      tree.split[node] = splits.push(split) - 1;
      tree.pass[node] = grow(left - 1);
      tree.fail[node] = grow(left - 1);
      return node;
    };
    grow(depth);
    return tree;
  });
  const splitOwners = Int32Array.from(splits, ({ signal }) => signal >> 1);
  return {
    forest: { trees, splits, splitOwners, playerCount },
    rows: rows(3),
    background: rows(backgroundCount),
  };
}

function bruteForce({ forest: { trees, splits, playerCount }, rows, background }) {
  const predict = (tree, valueOf, node = 0) => {
    if (tree.split[node] === LEAF) return tree.value[node];
    const { signal, threshold, members, missingPasses } = splits[tree.split[node]];
    const value = valueOf(signal);
    const passes = Number.isNaN(value) ? missingPasses : (members?.includes(value) ?? value <= threshold);
    return predict(tree, valueOf, passes ? tree.pass[node] : tree.fail[node]);
  };
  const worth = (row, flags, other) => {
    const valueOf = (signal) =>
      flags[signal >> 1] ? rows.signals[signal][row] : background.signals[signal][other];
    return trees.reduce((total, tree) => total + predict(tree, valueOf), 0);
  };
  return range(rows.count).map((row) =>
    bruteForceShapley(playerCount, (flags) =>
      mean(range(background.count).map((other) => worth(row, flags, other))),
    ),
  );
}

const cases = fc
  .tuple(
    fc.nat(),
    fc.integer({ min: 1, max: 6 }),
    fc.integer({ min: 0, max: 9 }),
    fc.integer({ min: 1, max: 70 }),
  )
  .map((sizes) => randomCase(...sizes));

test('tables equal brute force on random forests', async () => {
  const property = fc.asyncProperty(cases, async (example) => {
    const values = await new TreeShapley(example.forest, example.background).explain(
      example.rows,
      checkpoint,
    );
    expectClose(values, bruteForce(example), 1e-12);
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test('the walk equals brute force on random forests', () => {
  const property = fc.property(cases, (example) => {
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
