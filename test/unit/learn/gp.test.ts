import { expect, test } from 'vitest';
import { clusterPoints } from '../../../src/learn/gp/clusters';
import { prepareLearner } from '../../../src/learn/gp/fit';
import { graphOf } from '../../../src/learn/gp/graph';
import { Kernel } from '../../../src/learn/gp/kernel';
import { basisAt, meanAt, varianceAt } from '../../../src/learn/gp/process';
import { learnSpace, pointsOf } from '../../../src/learn/gp/space';
import { evidenceOf, tune } from '../../../src/learn/gp/tune';
import { sigmoid } from '../../../src/math/logistic';
import { rSquared } from '../../../src/math/metrics';
import { evaluate } from '../../../src/learn/network/network';
import { Random } from '../../../src/math/random';
import { range } from '../../../src/math/vectors';
import { normalPoints, plainKernel, posteriorOf, proceed } from '../../support/gp';
import { expectClose } from '../../support/numbers';

const { space } = plainKernel(3, 1);

test("the marginal likelihood's gradient agrees with finite differences", () => {
  const random = new Random(1);
  const points = normalPoints(15, 3, random);
  const targets = Float64Array.from(points, () => random.normal());
  const at = (logs) => {
    const [a, b, c, amplitude, noise] = logs.map(Math.exp);
    return evidenceOf(
      { kernel: new Kernel(space, Float64Array.of(a, b, c)), amplitude, noise },
      points,
      targets,
    );
  };
  const logs = [-1, 0.3, -0.4, 0.5, -2];
  const moved = (which, step) =>
    at(logs.map((value, index) => value + (index === which ? step : 0))).evidence;
  const slopes = range(5).map((which) => (moved(which, 1e-5) - moved(which, -1e-5)) / 2e-5);
  expectClose(at(logs).gradient, slopes, 1e-6);
});

test('tuning finds the noise, and the one axis that matters', async () => {
  const random = new Random(2);
  const points = normalPoints(100, 3, random);
  const targets = Float64Array.from(points, ([a]) => Math.sin(2 * a) + 0.2 * random.normal());
  const { kernel, noise } = await tune(space, points, targets, false, proceed);
  expect(Math.abs(Math.sqrt(noise) - 0.2)).toBeLessThan(0.05);
  expect(kernel.weights[0]).toBeGreaterThan(30 * Math.max(kernel.weights[1], kernel.weights[2]));
});

test('from labels alone, a sparse process recovers the log-odds', async () => {
  const random = new Random(3);
  const points = normalPoints(900, 3, random);
  const logOdds = points.map(([a, b]) => 2 * Math.sin(a) - b - 1);
  const targets = Float64Array.from(logOdds, (value) => +(random.next() < sigmoid(value)));
  const lesson = {
    space,
    points,
    targets,
    heldOutFrom: 150,
    isNoisy: true,
    isLogistic: true,
    inducingCount: 30,
    random,
  };
  const { learn, termsAt, basis } = await prepareLearner(lesson, proceed);
  const posterior = await learn(range(900), proceed);
  expect(basis.inducing).toHaveLength(30);
  expect(
    rSquared(
      logOdds,
      range(900).map((row) => meanAt(posterior, termsAt(row))),
    ).value,
  ).toBeGreaterThan(0.85);
});

test('constant columns are dropped, and a missing value is unlike any other', () => {
  const cells = Float64Array.of(7, 1, 0, 7, NaN, 5, 7, 2, NaN, 7, 3, 5, 7, 2, 5);
  const rows = { count: 5, width: 3, cells };
  const mixed = learnSpace(rows, [false, false, true], [[0], [1], [2]]);
  expect(mixed.players).toEqual([1, 2]);
  const kernel = new Kernel(mixed, Float64Array.of(1, 1, 1));
  const points = pointsOf(mixed, rows);
  expectClose(
    [1, 2, 4].map((row) => kernel.squaredDistance(points[4], points[row])),
    [2, 2, 0],
    1e-12,
  );
});

test('clusters count the rows that they stand for, and repeated rows make no more of them', async () => {
  const points = range(50).map((row) => Float64Array.of(row < 10 ? 0 : 9, 0, 0));
  const clusters = await clusterPoints(plainKernel(3, 1), points, 5, new Random(4), proceed);
  expect(clusters.map(({ centre, size }) => [centre[0], size]).sort()).toEqual([
    [0, 10],
    [9, 40],
  ]);
});

test('the graph gives the posterior on raw rows, with gaps, outliers and unseen categories', async () => {
  const cells = Float64Array.of(7, 1, 0, 7, NaN, 5, 7, -2, NaN, 7, 3, 5, 7, 2, 5, 8, -1e6, 9);
  const mixed = learnSpace({ count: 5, width: 3, cells }, [false, false, true], [[0], [1], [2]]);
  const points = pointsOf(mixed, { count: 6, width: 3, cells });
  const kernel = new Kernel(mixed, Float64Array.of(0.3, 1, 0.5));
  const posterior = await posteriorOf(kernel, points.slice(0, 5), [1, -2, 0, 3, 1], 0.1, points.slice(0, 3));
  const found = await evaluate(
    await graphOf(posterior, 3, proceed),
    { rows: cells },
    { precision: 'float64' },
  );
  const terms = points.map((point) => basisAt(posterior.basis, point));
  expectClose(
    found.prediction,
    terms.map((row) => meanAt(posterior, row)),
    1e-9,
  );
  expectClose(
    found.deviation,
    terms.map((row) => Math.sqrt(varianceAt(posterior, row))),
    1e-9,
  );
});
