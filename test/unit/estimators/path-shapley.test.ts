import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cutIntoGroves } from '../../../src/estimators/tree/groves';
import { pathShapley } from '../../../src/estimators/tree/path-shapley';
import { PathWalk } from '../../../src/estimators/tree/path-walk';
import { Planes } from '../../../src/estimators/tree/planes';
import { range } from '../../../src/math/vectors';
import { LEAF, passes } from '../../../src/models/structure';
import { randomForests } from '../../support/forests';
import { bruteForceShapley, expectClose } from '../../support/numbers';

const checkpoint = async () => {};

function worthOf({ trees, splits, splitOwners }, rows, row, flags) {
  const below = (tree, node) => {
    if (tree.split[node] === LEAF) return tree.value[node];
    const [split, pass, fail] = [splits[tree.split[node]], tree.pass[node], tree.fail[node]];
    if (flags[splitOwners[tree.split[node]]])
      return below(tree, passes(split, rows.signals[split.signal][row]) ? pass : fail);
    const share = tree.cover[pass] / (tree.cover[pass] + tree.cover[fail]);
    return share * below(tree, pass) + (1 - share) * below(tree, fail);
  };
  return trees.reduce((total, tree) => total + below(tree, 0), 0);
}

test('keys and walks equal brute force, also where no training row took a branch', async () => {
  const property = fc.asyncProperty(randomForests, async ({ forest, rows }) => {
    for (const tree of forest.trees)
      tree.cover = tree.split.map((_, node) => (tree.split[node - 1] === LEAF ? node % 3 : 1 + (node % 5)));
    const truth = range(rows.count).map((row) =>
      bruteForceShapley(forest.playerCount, (flags) => worthOf(forest, rows, row, flags)),
    );
    expectClose(await pathShapley(forest)(rows, checkpoint), truth, 1e-12);

    const totals = new Float64Array(rows.count * forest.playerCount);
    for (const { plans, splits } of cutIntoGroves(forest, 0)) {
      for (const plan of plans) {
        const walk = new PathWalk(plan, forest.playerCount, new Planes(splits, rows), totals);
        range(rows.count).forEach((row) => walk.addRow(row));
      }
    }
    expectClose(totals, truth, 1e-12);
  });
  await fc.assert(property, { seed: 1, numRuns: 15 });
});

test.each([12, 18, 25, 40])('%i players that a leaf needs alike share it equally', async (playerCount) => {
  // A chain of splits, each of which half of the training data fails.
  const nodes = range(2 * playerCount + 1);
  const tree = {
    split: nodes.map((node) => (node < playerCount ? node : LEAF)),
    pass: nodes.map((node) => node + 1),
    fail: nodes.map((node) => node + playerCount + 1),
    value: nodes.map((node) => +(node === playerCount)),
    cover: nodes.map(() => 1),
  };
  const splits = range(playerCount).map((signal) => ({ signal, threshold: 1, missingPasses: true }));
  const forest = { trees: [tree], splits, splitOwners: Int32Array.from(range(playerCount)), playerCount };
  const rows = { count: 1, signals: splits.map(() => Float64Array.of(0)) };
  const values = await pathShapley(forest)(rows, checkpoint);
  expect(values).toHaveLength(playerCount);
  for (const value of values) expect(value).toBeCloseTo((1 - 2 ** -playerCount) / playerCount, 12);
});
