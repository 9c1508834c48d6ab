import { describe, expect, test } from 'vitest';
import { conditionalEmbedding } from '../../../src/estimators/gp/conditional';
import { covarianceOf } from '../../../src/estimators/gp/embedding';
import { marginalEmbedding } from '../../../src/estimators/gp/marginal';
import { planCoalitions, valuesFrom } from '../../../src/estimators/gp/plan';
import { fitShapleyPrior } from '../../../src/estimators/gp/prior';
import { bayesCovariance, bootstrapCovariance } from '../../../src/estimators/gp/sampling-error';
import { deviationsOf, stochasticShapley } from '../../../src/estimators/gp/stochastic';
import {
  correlationsOf,
  dependenciesOf,
  foldedMean,
  rankChances,
} from '../../../src/estimators/gp/summaries';
import { basisAt, meanAt, varianceAt } from '../../../src/learn/gp/process';
import { Random } from '../../../src/math/random';
import { dot, mean, range, sum } from '../../../src/math/vectors';
import { denseProcess, normalPoints, plainKernel, posteriorOf, proceed } from '../../support/gp';
import { bruteForceShapley, expectClose } from '../../support/numbers';

const everyCoalition = (players) => planCoalitions(players, 2 ** players, new Random(0));

function conditioned({ basis }, points, isPinned) {
  const anchors = points.map((centre) => ({ centre, size: 1 }));
  const conditioning = { kernel: basis.kernel, anchors, ridge: 0.1, isPinned };
  return conditionalEmbedding(basis, conditioning, everyCoalition(points[0].length));
}

async function believe(embedding, posterior, point, method = 'gp-shap') {
  const row = await embedding.embed(Float64Array.from(point), proceed);
  return stochasticShapley(method, embedding, posterior, row, proceed);
}

describe('the conditional game', () => {
  test.each([
    [true, [0.74784, 1.130872], 0.023086, 0.006094],
    [false, [0.589229, 0.97226], 0.017945, 0.000952],
  ])('gives the worked values on the unit square, pinned: %s', async (isPinned, means, variance, shared) => {
    const points = [0, 1, 2, 3].map((corner) => Float64Array.of(corner & 1, corner >> 1));
    const posterior = await posteriorOf(plainKernel(2, 1), points, [0, 1, 2, 4], 0.1);
    const { values, process } = await believe(conditioned(posterior, points, isPinned), posterior, [1, 1]);
    expectClose(values, means, 1e-6);
    expectClose(process, [variance, shared, shared, variance], 1e-6);
  });

  const points = normalPoints(60, 4, new Random(1));
  const targets = points.map(([a, b, c]) => a * b + Math.sin(c));
  const kernel = plainKernel(4, 2);

  test('pinned, it shares out the mean and the variance of f(x) less the mean of f', async () => {
    const posterior = await posteriorOf(kernel, points, targets, 0.01);
    const point = Float64Array.of(1, -2, 0.5, 1);
    const { values, process } = await believe(conditioned(posterior, points, true), posterior, point);
    const truth = denseProcess(kernel, points, targets, 0.01)([point, ...points]);
    const contrast = Float64Array.of(1, ...points.map(() => -1 / points.length));
    expect(sum(values)).toBeCloseTo(dot(contrast, truth.means), 4);
    const pushed = truth.covariance.map((row) => dot(row, contrast));
    expect(sum(process.flat())).toBeCloseTo(dot(contrast, pushed), 4);
  });

  test('far from the data, only pinning keeps the doubt', async () => {
    const posterior = await posteriorOf(kernel, points, targets, 0.01);
    const far = Float64Array.of(5, 5, 5, 5);
    const deviation = async (isPinned) =>
      Math.sqrt(
        sum((await believe(conditioned(posterior, points, isPinned), posterior, far)).process.flat()),
      );
    expect(varianceAt(posterior, basisAt(posterior.basis, far))).toBeCloseTo(1, 2);
    expect(await deviation(true)).toBeCloseTo(1, 2);
    expect(await deviation(false)).toBeLessThan(0.05);
  });
});

describe('the marginal game', () => {
  test.each([1, 2, 3, 5])(
    'with %i features, means and covariances are those of enumeration',
    async (width) => {
      const random = new Random(2, width);
      const [points, background, rows] = [12, 3, 2].map((count) => normalPoints(count, width, random));
      const targets = points.map((point) => point[0] * point.at(-1) + random.normal());
      const kernel = plainKernel(width, 1.2);
      const posterior = await posteriorOf(kernel, points, targets, 0.05);
      const embedding = marginalEmbedding(posterior.basis, background, everyCoalition(width));
      const embedded = [await embedding.embed(rows[0], proceed), await embedding.embed(rows[1], proceed)];

      // The joint posterior of every mixture of either row with a background row.
      const perRow = 2 ** width * background.length;
      const mixtures = rows.flatMap((row) =>
        range(2 ** width).flatMap((mask) =>
          background.map((other) => other.map((cell, at) => ((mask >> at) & 1 ? row[at] : cell))),
        ),
      );
      const truth = denseProcess(kernel, points, targets, 0.05)(mixtures);
      const shapley = (row, heights) =>
        bruteForceShapley(width, (flags) => {
          const start = row * perRow + sum(flags.map((flag, at) => flag << at)) * background.length;
          return mean(heights.slice(start, start + background.length));
        });
      expectClose((await believe(embedding, posterior, rows[0])).values, shapley(0, truth.means), 1e-4);
      for (const other of [0, 1]) {
        const half = truth.covariance.map((row) => shapley(other, row));
        const columns = range(width).map((player) =>
          shapley(
            0,
            half.map((row) => row[player]),
          ),
        );
        const found = await covarianceOf(embedding, posterior, [embedded[0], embedded[other]], proceed);
        expectClose(
          found,
          range(width).map((player) => columns.map((column) => column[player])),
          1e-4,
        );
      }
    },
  );

  test('with few inducing points and many features, values add up, and BayesSHAP comes near them', async () => {
    const random = new Random(3);
    const points = normalPoints(80, 15, random);
    const targets = points.map(([a, b, c]) => a + b * c);
    const posterior = await posteriorOf(plainKernel(15, 3), points, targets, 0.05, points.slice(0, 20));
    const embedding = marginalEmbedding(posterior.basis, points.slice(40), planCoalitions(15, 400, random));
    const [exact, sampled, both] = await Promise.all(
      ['gp-shap', 'bayes-shap', 'bayes-gp-shap'].map((method) =>
        believe(embedding, posterior, points[30], method),
      ),
    );
    const gap =
      meanAt(posterior, basisAt(posterior.basis, points[30])) - meanAt(posterior, embedding.baseline);
    expectClose([sum(exact.values), sum(sampled.values)], [gap, gap], 1e-9);
    const errors = deviationsOf(sampled.sampling);
    errors.forEach((error, at) =>
      expect(Math.abs(sampled.values[at] - exact.values[at])).toBeLessThan(3 * error),
    );
    expect(Math.max(...errors) / Math.min(...errors)).toBeLessThan(1.5);
    expect([both.process, both.sampling]).toEqual([exact.process, sampled.sampling]);
  });
});

describe('coalitions', () => {
  const worthsOf = ({ coalitions }, worth) => Float64Array.from(coalitions, worth);

  test('four independent worths give two players the identity as covariance', () => {
    const { effects } = everyCoalition(2);
    const covariance = [0, 1].map((a) =>
      [0, 1].map((b) => sum(effects.map((effect) => effect[a] * effect[b]))),
    );
    expectClose(covariance, [1, 0, 0, 1], 1e-12);
  });

  test('a constant game, such as that of the variances, gives nobody anything', () => {
    for (const plan of [everyCoalition(3), planCoalitions(9, 60, new Random(4))])
      expectClose(
        valuesFrom(
          plan,
          worthsOf(plan, () => 6),
        ),
        range(plan.playerCount).fill(0),
        1e-10,
      );
  });

  test('with all of them there is no Bayes term', () => {
    const plan = everyCoalition(8);
    const worths = worthsOf(plan, ({ length }) => length);
    expectClose(valuesFrom(plan, worths), range(8).fill(1), 1e-10);
    expect(deviationsOf(bayesCovariance(plan, worths))).toEqual(range(8).fill(0));
  });

  test("the bootstrap's error is that of sampling again", () => {
    const worth = (members) => Math.tanh(sum(members.map((member) => (member - 3) / 5)));
    const truth = bruteForceShapley(10, (flags) => worth(range(10).filter((player) => flags[player])));
    const runs = range(60).map((seed) => {
      const plan = planCoalitions(10, 200, new Random(5, seed));
      const worths = worthsOf(plan, worth);
      const found = sum(valuesFrom(plan, worths).map((value, at) => (value - truth[at]) ** 2));
      return { found, claimed: sum(bootstrapCovariance(plan, worths).map((row, at) => row[at])) };
    });
    const ratio = Math.sqrt(sum(runs.map((run) => run.claimed)) / sum(runs.map((run) => run.found)));
    expect(ratio).toBeGreaterThan(0.85);
    expect(ratio).toBeLessThan(1.2);
  });
});

describe('summaries', () => {
  test('the folded mean', () =>
    expectClose([foldedMean(0, 1), foldedMean(1, 1), foldedMean(-2, 0)], [0.797885, 1.166631, 2], 1e-6));

  test('the chance of a rank allows for correlation', () => {
    const chanceAt = (shared) =>
      rankChances(
        [11, 10],
        [
          [1, shared],
          [shared, 1],
        ],
        new Random(6),
      )[0][0];
    // The normal distribution at 1 / √2, and at 1 / √0.2.
    expectClose([chanceAt(0), chanceAt(0.9)], [0.7602, 0.9873], 0.025);
  });

  test('the graph of a chain has no edge between links that are not neighbours', () => {
    const covariance = range(8).map((a) => range(8).map((b) => (a + 1) * (b + 1) * 0.8 ** Math.abs(a - b)));
    const edges = dependenciesOf(correlationsOf(covariance));
    expect(edges.map(({ features: [a, b] }) => b - a)).toEqual([1, 1, 1]);
    expect(edges[0].partialCorrelation).toBeCloseTo(0.8 / Math.sqrt(1.64), 4);
  });
});

test("the Shapley prior predicts new rows' values of a function that it never saw, within its intervals", async () => {
  const random = new Random(7);
  const points = normalPoints(90, 3, random);
  const background = points.slice(0, 8);
  const { basis } = await posteriorOf(plainKernel(3, 2), points.slice(0, 50), range(50), 1);
  const embedding = marginalEmbedding(basis, background, everyCoalition(3));
  const model = ([a, b, c]) => Math.sin(a) + (b * c) / 2;
  const rows = [];
  for (const point of points) {
    const values = bruteForceShapley(3, (flags) =>
      mean(background.map((other) => model(other.map((cell, at) => (flags[at] ? point[at] : cell))))),
    );
    const embedded = await embedding.embed(point, proceed);
    rows.push({ ...embedded, values: values.map((value) => value + 0.05 * random.normal()) });
  }
  const prior = await fitShapleyPrior(rows.slice(0, 60), random, proceed);
  const gaps = [];
  for (const row of rows.slice(60)) {
    const covariance = await covarianceOf(embedding, prior.posterior, [row, row], proceed);
    prior.predict(row.loadings).forEach((value, at) => {
      const deviation = Math.sqrt(covariance[at][at] + prior.heldOutErrors[at]);
      gaps.push({ size: Math.abs(value - row.values[at]), deviation });
    });
  }
  // Most rows are predicted to about the noise. Those far out are not, and their intervals say so.
  expect(mean(gaps.map(({ size }) => +(size < 0.15)))).toBeGreaterThan(0.85);
  expect(mean(gaps.map(({ size, deviation }) => +(size < 1.96 * deviation)))).toBeGreaterThan(0.9);
});
