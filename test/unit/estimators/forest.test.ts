import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { eliminate } from '../../../src/estimators/forest/eliminate';
import { OutOfBag } from '../../../src/estimators/forest/out-of-bag';
import { Permutations } from '../../../src/estimators/forest/permutation';
import { Projector } from '../../../src/estimators/forest/project';
import { Routes } from '../../../src/estimators/forest/routes';
import { Votes } from '../../../src/estimators/forest/votes';
import { binFeatures } from '../../../src/learn/trees/bins';
import { growTrees, outOfBagRows } from '../../../src/learn/trees/forest';
import { childFor } from '../../../src/learn/trees/tree';
import { squaredError } from '../../../src/math/metrics';
import { Random } from '../../../src/math/random';
import { mean, range, sum } from '../../../src/math/vectors';
import { expectClose } from '../../support/numbers';
import { rowsOf } from '../../support/structural';

const valuesOf = (scores) => scores.map(({ value }) => value);

/** Each list holds a row's features, and last its label. */
function tableOf(lists, owners = range(lists[0].length - 1)) {
  return {
    rows: rowsOf(lists.map((list) => list.slice(0, -1))),
    targets: rowsOf(lists.map((list) => list.slice(-1))),
    categorical: [],
    owners: Int32Array.from(owners),
    playerCount: Math.max(...owners) + 1,
  };
}

function simulate(count, seed, draw) {
  const random = new Random(seed);
  return range(count).map(() => draw(() => random.normal()));
}

function grown(table, plan) {
  const forest = new OutOfBag(table, { treeCount: 40, seed: 0, projects: true, shuffles: true, ...plan });
  Array.from(forest.grow());
  return forest;
}

function projected(tree, columns, { targets, owners, playerCount }, asked) {
  const [votes, routes] = [new Votes(targets, playerCount), new Routes(tree, columns)];
  votes.reset(routes, asked);
  Array.from(new Projector(owners, votes).project(tree, routes));
  return range(playerCount).map((player) =>
    asked.map((row) => votes.predictions[votes.placeOf(row, player)]),
  );
}

describe('a projected tree', () => {
  // The root asks x2 <= 0.5, its left child x1 <= 0.3 and its right child x1 <= 0.7.
  const tree = {
    columns: Int32Array.of(1, 0, 0, -1, -1, -1, -1),
    thresholds: Float64Array.of(0.5, 0.3, 0.7, NaN, NaN, NaN, NaN),
    lefts: Int32Array.of(1, 3, 5, -1, -1, -1, -1),
    missingRight: new Uint8Array(7),
    categories: [],
    outputs: 1,
    values: Float64Array.of(4.75, 1.5, 8, 1, 2, 6, 10),
    rows: Int32Array.of(0, 1, 2, 3),
    weights: Float64Array.of(1, 1, 1, 1),
    starts: Int32Array.of(0, 0, 2, 0, 1, 2, 3),
    ends: Int32Array.of(4, 2, 4, 1, 2, 3, 4),
  };
  const withoutX2 = (second, third) => {
    const asked = [0.2, 0.5, 0.8].map((x1) => [x1, 0.2, 0]);
    const table = tableOf([[0.1, 0.2, 1], [second, 0.2, 2], [third, 0.8, 6], [0.9, 0.8, 10], ...asked]);
    const columns = [
      [0.3, 0.7, Infinity],
      [0.5, Infinity],
    ].map((marks, column) => ({
      categorical: false,
      marks,
      bins: Uint8Array.from(
        range(7),
        (row) => 1 + marks.findIndex((mark) => table.rows.cells[2 * row + column] <= mark),
      ),
    }));
    return projected(tree, columns, table, [4, 5, 6])[1];
  };

  it('predicts from the rows that reach the same set of leaves', () =>
    expect(withoutX2(0.5, 0.6)).toEqual([1, 4, 10]));

  it('falls back on the level above in an empty cell', () =>
    expect(withoutX2(0.8, 0.2)).toEqual([3.5, 4.75, 6]));

  it('follows the definition on any tree, with draws, groups, categories and missing values', () => {
    const cell = fc.constantFrom(NaN, 0, 1, 2, 3, 4, 5);
    const lists = fc.array(fc.tuple(cell, cell, cell, cell, fc.nat(20)), { minLength: 30, maxLength: 60 });
    const check = (lists, seed) => {
      const table = tableOf(lists, [0, 1, 2, 1]);
      const features = binFeatures(table.rows, [true]);
      const [tree] = growTrees(features, table.targets, { treeCount: 1, leastLeafRows: 1, seed });
      const levelsOf = (row, player) => {
        const levels = [[0]];
        for (let depth = 0; depth < 20; depth++) {
          levels.push(
            levels[depth].flatMap((node) => {
              const [column, left] = [tree.columns[node], tree.lefts[node]];
              if (column < 0) return [node];
              return table.owners[column] === player
                ? [left, left + 1]
                : [childFor(tree, node, lists[row][column])];
            }),
          );
        }
        return levels.map(String);
      };
      const asked = outOfBagRows(tree, lists.length);
      const truth = range(3).map((player) => {
        const bag = [...tree.rows].map((row, at) => ({
          levels: levelsOf(row, player),
          weight: tree.weights[at],
          label: lists[row][4],
        }));
        return asked.map((row) => {
          const cells = levelsOf(row, player).map((nodes, depth) =>
            bag.filter(({ levels }) => levels[depth] === nodes),
          );
          const last = cells.findLast(({ length }) => length > 0);
          return sum(last.map(({ weight, label }) => weight * label)) / sum(last.map(({ weight }) => weight));
        });
      });
      expectClose(projected(tree, features.columns, table, asked), truth, 1e-12);
    };
    fc.assert(fc.property(lists, fc.nat(), check), { seed: 1, numRuns: 12 });
  });
});

describe('out-of-bag importances', () => {
  const independent = simulate(2000, 1, (normal) => {
    const [a, b] = [normal(), normal()];
    return [a, b, 7, 2 * a + b + normal()];
  });
  const forest = grown(tableOf(independent), { blockSize: 1 });

  it.each(['sobolMda', 'breimanCutler', 'ishwaranKogalur', 'fullSobol'])(
    '%s is the total Sobol index of independent features, and zero for one never split on',
    (method) => {
      expectClose(valuesOf(forest[method]()), [4 / 6, 1 / 6, 0], 0.06);
      expect(forest[method]()[2].value).toBe(0);
    },
  );

  it('goes from Breiman-Cutler in blocks of one tree to Ishwaran-Kogalur in one block', () => {
    expectClose(
      valuesOf(forest.blocked()),
      valuesOf(forest.breimanCutler()).map((value) => 2 * value),
      1e-9,
    );
    const whole = grown(tableOf(independent.slice(0, 200)), { blockSize: 40 });
    expectClose(valuesOf(whole.blocked()), valuesOf(whole.ishwaranKogalur()), 1e-9);
  });

  it('does not depend on the unit of the labels', () => {
    const [plain, rescaled] = [1, 1024].map((unit) =>
      grown(tableOf(independent.slice(0, 200).map(([a, b, , y]) => [a, b, unit * y]))),
    );
    for (const method of ['sobolMda', 'normalised'])
      expectClose(valuesOf(rescaled[method]()), valuesOf(plain[method]()), 1e-9);
  });

  it('tells what only a correlated feature explains, which shuffling overstates', () => {
    const lists = simulate(1200, 2, (normal) => {
      const a = normal();
      const b = 0.8 * a + 0.6 * normal();
      return [a, b, a + b];
    });
    const correlated = grown(tableOf(lists));
    expectClose(valuesOf(correlated.sobolMda()), [0.36 / 3.6, 0.36 / 3.6], 0.025);
    expect(Math.min(...valuesOf(correlated.ishwaranKogalur()))).toBeGreaterThan(0.72 / 3.6);
    const { total, full, dependence } = correlated.decomposition();
    expectClose(
      total[0].value + full[0].value + dependence[0].value,
      2 * correlated.breimanCutler()[0].value,
      1e-9,
    );
    // Trees flatten off where shuffling takes them, so they find only a part of the true 0.64.
    expect(dependence[0].value).toBeGreaterThan(0.32 / 3.6);
    expectClose(valuesOf(forest.decomposition().dependence), [0, 0, 0], 0.06);
    const together = grown(tableOf(lists.slice(0, 500), [0, 0]));
    expectClose(together.sobolMda()[0].value, 1 - together.error().value, 0.02);
  });
});

it('eliminates a copy and noise first, with an error curve that rises only after them', async () => {
  const lists = simulate(200, 3, (normal) => {
    const [a, b] = [normal(), normal()];
    return [a, a, b, normal(), 2 * a + b];
  });
  const plan = { treeCount: 20, foldCount: 3, seed: 0, advance: () => Promise.resolve() };
  const { order, curve } = await eliminate(tableOf(lists), plan);
  expect(order[2]).toBe(2);
  expect(order[3]).toBeLessThan(2);
  expect(curve.map(({ size, error }) => [size, error.value > 0.17])).toEqual([
    [4, false],
    [3, false],
    [2, false],
    [1, true],
  ]);
});

it.each([1, 5])('gives Train/Test permutation an honest standard error with %i shuffles', async (repeats) => {
  const estimates = [];
  for (const seed of range(300)) {
    const rows = rowsOf(simulate(150, seed, (normal) => [normal()]));
    const permutations = new Permutations({
      rows,
      slots: [[0]],
      predictions: rows.cells,
      predictAltered: async ({ cells }) => cells,
      loss: (predictions) => squaredError(rows.cells, predictions),
    });
    for (const repeat of range(repeats)) await permutations.repeat(new Random(seed, repeat));
    estimates.push(permutations.estimate());
  }
  expectClose(mean(estimates.map(({ values }) => values[0])), 2, 0.03);
  const spread = Math.sqrt(mean(estimates.map(({ values }) => (values[0] - 2) ** 2)));
  expectClose(mean(estimates.map(({ standardErrors }) => standardErrors[0])) / spread, 1, 0.12);
});
