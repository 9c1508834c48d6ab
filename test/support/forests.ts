import fc from 'fast-check';
import { Random } from '../../src/math/random';
import { mean, range } from '../../src/math/vectors';
import { LEAF } from '../../src/models/structure';

/** Few distinct values, so that rows often sit on thresholds; some are missing; two signals a player. */
export function randomCase(seed, playerCount, depth, backgroundCount, rowCount = 3, treeCount = 3) {
  const random = new Random(seed);
  const cell = () => (random.next() < 0.1 ? NaN : random.below(5));
  const rows = (count) => ({
    count,
    signals: range(2 * playerCount).map(() => Float64Array.from(range(count), cell)),
  });
  const splits = [];
  const trees = range(treeCount).map(() => {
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
    rows: rows(rowCount),
    background: rows(backgroundCount),
  };
}

/** The marginal game of one row, straight from the trees. */
export function forestWorth({ forest: { trees, splits }, rows, background }, row) {
  const predict = (tree, valueOf, node = 0) => {
    if (tree.split[node] === LEAF) return tree.value[node];
    const { signal, threshold, members, missingPasses } = splits[tree.split[node]];
    const value = valueOf(signal);
    const passes = Number.isNaN(value) ? missingPasses : (members?.includes(value) ?? value <= threshold);
    return predict(tree, valueOf, passes ? tree.pass[node] : tree.fail[node]);
  };
  const worth = (flags, other) => {
    const valueOf = (signal) =>
      flags[signal >> 1] ? rows.signals[signal][row] : background.signals[signal][other];
    return trees.reduce((total, tree) => total + predict(tree, valueOf), 0);
  };
  return (flags) => mean(range(background.count).map((other) => worth(flags, other)));
}

export const randomForests = fc
  .tuple(
    fc.nat(),
    fc.integer({ min: 1, max: 6 }),
    fc.integer({ min: 0, max: 9 }),
    fc.integer({ min: 1, max: 70 }),
  )
  .map((sizes) => randomCase(...sizes));
