import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { ordersOf } from '../../../src/causal/orders/orders';
import { continueByBoosting } from '../../../src/estimators/warm-start/boost';
import { CutFinder } from '../../../src/estimators/warm-start/cuts';
import { continueByKernel, continueByOneStep, TreeKernel } from '../../../src/estimators/warm-start/kernel';
import { masked } from '../../../src/estimators/warm-start/masks';
import { leavesOf } from '../../../src/estimators/warm-start/oblivious';
import { Refitter } from '../../../src/estimators/warm-start/refitter';
import { shapleyImportance } from '../../../src/estimators/warm-start/shapley';
import { stoppingTime, theoryOf } from '../../../src/estimators/warm-start/stopping-time';
import { waldOf } from '../../../src/estimators/warm-start/wald';
import { centreOf } from '../../../src/games/centre';
import { binFeatures } from '../../../src/learn/trees/bins';
import { squaredError } from '../../../src/math/metrics';
import { Random } from '../../../src/math/random';
import { mean, range, sum } from '../../../src/math/vectors';
import { expectClose } from '../../support/numbers';
import { graphOf, listsOf, rowsOf } from '../../support/structural';

const checkpoint = () => Promise.resolve();
const truth = (rows) => Float64Array.from(listsOf(rows), ([a, b, c]) => 1.5 * a + 1.2 * b + c);

/** Sun and Raskutti's Example 5.1, where removing the first feature costs 2.25 (1 − ρ²). */
async function removeFirst({ correlation = 0.8, count = 5000, seed = 0, model = truth, ...plan }) {
  const random = new Random(seed);
  const rows = rowsOf(
    range(count).map(() => {
      const [a, b, ...rest] = range(6).map(() => random.normal());
      return [a, correlation * a + Math.sqrt(1 - correlation ** 2) * b, ...rest];
    }),
  );
  const labels = truth(rows).map((value) => value + random.normal());
  const [all, filler] = [range(count), new Float64Array(6)];
  const split = {
    fitting: all.slice(0, 0.56 * count),
    validation: all.slice(0.56 * count, 0.75 * count),
    test: all.slice(0.75 * count),
  };
  const settings = { continuer: continueByBoosting, patience: 10, noise: 0, seed, checkpoint, ...plan };
  const refitter = new Refitter({ rows, labels, width: 1 }, split, filler, [], settings);
  const loss = (predictions) => squaredError(labels.slice(-count / 4), predictions.slice(-count / 4));
  const [whole, without] = [model(rows), model(masked(rows, [0], filler))];
  const full = await refitter.runControl(whole);
  const reduced = await refitter.refit([0], without);
  const dropout = loss(without).value - loss(whole).value;
  return { ...waldOf(loss(reduced.predictions), loss(full.predictions)), dropout, rounds: reduced.rounds };
}

describe('a warm start', () => {
  it('gives 0.81 where dropout gives 2.25', async () => {
    const runs = await Promise.all(range(10).map((seed) => removeFirst({ seed })));
    expectClose(mean(runs.map(({ value }) => value)), 0.81, 0.1);
    expectClose(mean(runs.map(({ dropout }) => dropout)) - 2.25, 0, 0.1);
    expect(runs.every(({ standardError, pairedError }) => standardError === pairedError)).toBe(true);
  });

  it('covers zero for a copied feature', async () => {
    const { value, standardError, pairedError } = await removeFirst({ correlation: 1 });
    expect(Math.abs(value)).toBeLessThan(1.96 * standardError);
    // Each half of the 1,250 test rows has squared standard normal errors, of variance 2.
    expectClose(standardError, Math.sqrt(4 / 625), 0.015);
    expect(pairedError).toBeLessThan(standardError / 3);
  });

  it('is not misled by an underfitted model', async () => {
    const { value, dropout } = await removeFirst({
      correlation: 0,
      model: (rows) => truth(rows).map((value) => value / 4),
    });
    expectClose(value - 2.25, 0, 0.35);
    expect(dropout).toBeLessThan(1.5);
  });

  it.each([
    ['noisy splits', { noise: 10_000, patience: 30 }],
    ['the kernel', { continuer: continueByKernel }],
    ['a single step', { continuer: continueByOneStep }],
  ])('wins back most of the gap with %s', async (_, plan) => {
    const { value, standardError } = await removeFirst({ count: 2000, ...plan });
    expect(Math.abs(value - 0.81)).toBeLessThan(0.15 + 2 * standardError);
  });
});

it('cuts where trying every cut of each level does best, with missing values on either side', () => {
  const random = new Random(1);
  for (let trial = 0; trial < 20; trial++) {
    const lists = range(40).map(() => range(3).map(() => [NaN, 0, 1, 2, 3][random.below(5)]));
    const weighted = Float64Array.from(lists, () => random.normal());
    const scoreOf = (leaves) =>
      sum(
        [...new Set(leaves)].map((leaf) => {
          const own = weighted.filter((_, row) => leaves[row] === leaf);
          return sum(own) ** 2 / own.length;
        }),
      );
    const { columns } = binFeatures(rowsOf(lists));
    const targets = { outputs: 1, weights: new Float64Array(40).fill(1), weighted };
    const cuts = new CutFinder(columns, [0, 2], targets, { ridge: 0, noise: 0, random }).find(
      Int32Array.from(range(40)),
    );
    for (const level of [0, 1]) {
      const [above, below] = [level, level + 1].map((depth) =>
        leavesOf(cuts.slice(0, depth), columns, new Uint8Array(40)),
      );
      const scores = [0, 2].flatMap((column) =>
        range(8).map((cut) =>
          scoreOf(
            lists.map(
              (list, row) =>
                2 * above[row] + (Number.isNaN(list[column]) ? cut & 1 : Number(list[column] > cut >> 1)),
            ),
          ),
        ),
      );
      expectClose(scoreOf([...below]), Math.max(...scores), 1e-9);
    }
  }
});

describe('the kernel form', () => {
  const random = new Random(2);
  const rows = rowsOf(range(50).map(() => [random.normal(), random.normal()]));
  const labels = Float64Array.from(listsOf(rows), ([a, b]) => 10 * a * b + random.normal());
  const start = labels.map(() => random.normal());
  const { columns } = binFeatures(rows);
  const kernel = new TreeKernel({
    columns,
    usable: [0, 1],
    labels,
    fittingCount: 40,
    loss: 'squared',
    start,
    random,
  });
  const { fit, fitting } = kernel.descent;
  const entry = (row, other) =>
    mean(
      kernel.leaves.map(
        (leaves) =>
          Number(leaves[row] === leaves[other]) /
          sum(range(40).map((any) => Number(leaves[any] === leaves[row]))),
      ),
    );
  const matrix = new Matrix(range(40).map((row) => range(40).map((other) => entry(row, other))));
  for (let round = 0; round < 7; round++) {
    fit.prepareStep(fitting);
    kernel.move(0.5);
  }

  it('multiplies the residuals by I − step K in each round', () => {
    const first = Matrix.columnVector(range(40).map((row) => labels[row] - start[row]));
    const expected = Matrix.eye(40).sub(Matrix.mul(matrix, 0.5)).mpow(7).mmul(first);
    expectClose(
      range(40).map((row) => labels[row] - fit.scores[row]),
      expected.getColumn(0),
      1e-10,
    );
  });

  it('stops at 21 in the worked example, whatever the unit of the labels', () => {
    for (const unit of [1, 10])
      expect(
        stoppingTime({ eigenvalues: [1, 0.25], rowCount: 100, step: 0.1, distance: unit, noise: unit }),
      ).toBe(21);
  });

  it('finds the stopping time and the parts of the error that the whole matrix gives', async () => {
    const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, {
      assumeSymmetric: true,
    });
    const shift = Matrix.rowVector(range(40).map((row) => fit.scores[row] - start[row]));
    const squares = shift
      .mmul(eigenvectorMatrix)
      .getRow(0)
      .map((part) => part ** 2 / 40);
    const eigenvalues = realEigenvalues.map((value) => Math.max(value, 0));
    const distance = Math.sqrt(
      sum(squares.map((square, at) => (eigenvalues[at] > 1e-9 ? square / eigenvalues[at] : 0))),
    );
    // Validation rows that are nearly right make for a long run.
    labels.set(
      fit.scores.slice(40).map((score) => score + 0.3),
      40,
    );
    const time = stoppingTime({ eigenvalues, rowCount: 40, step: 1, distance, noise: 0.3 });
    const left = eigenvalues.map((value) => (1 - value) ** time);
    const theory = await theoryOf(kernel, kernel.trees, checkpoint);
    expect(time).toBeGreaterThan(3);
    expect(theory.stoppingTime).toBe(time);
    expectClose(theory.squaredBias, sum(left.map((share, at) => share ** 2 * squares[at])), 1e-6);
    expectClose(theory.variance, (0.09 * sum(left.map((share) => (1 - share) ** 2))) / 40, 1e-6);
  });
});

it.each([6, 12])('shares out the worth of correlated features among %i players', async (playerCount) => {
  // What the best function of some features explains in the example, at ρ = 0.5.
  const explained = (kept) =>
    [0, 2.1 ** 2, 1.95 ** 2, 5.49][+kept.includes(0) + 2 * +kept.includes(1)] + +kept.includes(2);
  const { values, orders } = await shapleyImportance({
    playerCount,
    loss: async (kept) => ({
      value: 7.49 - explained(kept),
      influence: Float64Array.of(-kept.length, kept.length),
    }),
    random: new Random(0),
    progress: () => undefined,
    report: () => undefined,
  });
  expectClose(values, [3.04875, 2.44125, 1, ...range(playerCount - 3).fill(0)], 1e-9);
  expect(orders).toBe(playerCount === 6 ? 0 : 10);
});

describe('asymmetric values of refits', () => {
  const valuesOf = async (graph, worthOf) =>
    shapleyImportance({
      playerCount: graph.names.length,
      allowed: await ordersOf(graph, checkpoint),
      loss: async (kept) => ({
        value: -worthOf(kept),
        influence: Float64Array.of(-kept.length, kept.length),
      }),
      random: new Random(0),
      checkpoint,
      progress: () => undefined,
      report: () => undefined,
    });

  it.each(['', 'A->B B->C C->D D->E', 'A->C B->C B->D', 'E->A E->B A->D B->D'])(
    'are the mean gains over all orders that "%s" allows',
    async (edges) => {
      const graph = graphOf('ABCDE', edges);
      const worthOf = (kept) => Math.sin(sum(kept.map((player) => 2 ** player)));
      const extend = (order) =>
        order.length === 5
          ? [order]
          : range(5)
              .filter(
                (next) =>
                  !order.includes(next) && graph.parents[next].every((cause) => order.includes(cause)),
              )
              .flatMap((next) => extend([...order, next]));
      const gainIn = (order, place) => worthOf(order.slice(0, place + 1)) - worthOf(order.slice(0, place));
      const truth = range(5).map((player) =>
        mean(extend([]).map((order) => gainIn(order, order.indexOf(player)))),
      );
      expectClose((await valuesOf(graph, worthOf)).values, truth, 1e-9);
    },
  );

  it('sample only allowed orders where the coalitions are many', async () => {
    const { values, orders } = await valuesOf(graphOf('ABCDEFGHIJ', 'B->A'), (kept) =>
      Number(kept.includes(0) || kept.includes(1)),
    );
    expectClose(values, [0, 1, ...range(8).fill(0)], 1e-9);
    expect(orders).toBe(10);
  });
});

it('masks with values that a model accepts', () => {
  const rows = rowsOf([
    [0.5, 1, 7, 1, 0, 0],
    [NaN, 2, 9, 0, 1, 0],
    [2, 2, 9, 0, 0, 1],
    [2, 2, 3, 0, 0, 1],
    [1.5, 2, 4, 1, 0, 0],
  ]);
  const kinds = ['number', 'integer', 'category', 'category', 'category', 'category'];
  const players = [[0], [1], [2], [3, 4, 5]].map((slots) => ({ slots }));
  expect([...centreOf(rows, kinds, players)]).toEqual([1.5, 2, 9, 1, 0, 0]);
});
