import { describe, expect, it } from 'vitest';
import { scalesOf } from '../../../../src/estimators/lime/axes';
import { binNeighbourhood } from '../../../../src/estimators/lime/bins';
import { dlime } from '../../../../src/estimators/lime/dlime';
import { explainLocally } from '../../../../src/estimators/lime/local';
import { gradient, noiseGlime } from '../../../../src/estimators/lime/noise';
import { clusterRows } from '../../../../src/estimators/lime/row-clusters';
import { stableLime } from '../../../../src/estimators/lime/stable';
import { range } from '../../../../src/math/vectors';
import { control } from '../../../support/games';
import { coverage, overSeeds, siteOf, unitSite } from '../../../support/local';
import { expectClose } from '../../../support/numbers';
import { columnDomain, generated } from '../../../support/sampled';
import { rowsOf } from '../../../support/structural';

const { checkpoint } = control(0);

describe.each([
  ['gaussian', 3.75],
  ['laplace', 4.5],
  ['uniform', 3.45],
])('%s noise', (noise, cubeSlope) => {
  it('gives a linear model its slopes for each standard deviation', async () => {
    const domain = columnDomain([
      [-2, 0],
      [0, 10],
      [2, 20],
      [NaN, NaN],
    ]);
    const estimate = await noiseGlime(
      siteOf(domain, ([a, b]) => 5 + 3 * a - b, [1, 4]),
      noise,
      control(200),
    );
    expectClose(estimate.values, [6, -10], 1e-9);
    expectClose([estimate.localFit, estimate.intercept], [1, 4], 1e-9);
  });

  it('smooths a cube by its own fourth moment', async () => {
    const { values, standardErrors } = await noiseGlime(
      unitSite(([x]) => x ** 3, [1]),
      noise,
      control(40_000),
    );
    expect(Math.abs(values[0] - cubeSlope)).toBeLessThan(4 * standardErrors[0]);
    expect(standardErrors[0]).toBeLessThan(0.1);
  });

  it('covers the limit 95% of the time under a three-way interaction', async () => {
    const site = unitSite(([a, b, c, d]) => 3 * a * b * c + d, [1, 2, -1, 0]);
    const covered = coverage(
      await overSeeds(100, (seed) => noiseGlime(site, noise, control(400, seed))),
      [-6, -3, 6, 1],
    );
    expect(covered).toBeGreaterThan(0.91);
    expect(covered).toBeLessThan(0.99);
  });
});

it('gives a step the slope that SmoothGrad does', async () => {
  const { values } = await noiseGlime(
    unitSite(([x]) => +(x > 0), [0]),
    'gaussian',
    control(20_000),
  );
  expectClose(values, [0.7979], 0.02);
});

it('finds the gradient, and reports a model that is flat there', async () => {
  const { values } = await gradient(
    unitSite(([a, b, c]) => a ** 3 + a * b * c, [1, 2, 3]),
    control(600),
  );
  expectClose(values, [9, 3, 2], 1e-4);
  const flat = await gradient(
    unitSite(([x]) => +(x > 0), [1]),
    control(600),
  );
  expect(flat).toMatchObject({ collapsed: true, warning: expect.stringMatching(/same prediction/) });
});

it('does not pass off the zero slopes of a tree because a category matters', async () => {
  const site = siteOf(
    columnDomain([
      [-1, 0],
      [0, 1],
      [1, 1],
    ]),
    ([x, flag]) => +(x > 0) + flag,
    [1, 1],
  );
  expect((await gradient(site, control(600))).warning).toMatch(/no number has a slope/);
});

it('weighs samples by an encoder, as ALIME does', async () => {
  const site = unitSite(([x]) => x ** 3, [0]);
  const { values } = await noiseGlime(site, 'gaussian', control(20_000), { encode: (rows) => rows });
  const moment = (power) =>
    range(4000).reduce(
      (total, at) => total + (at / 1000) ** power * Math.exp(-2 * (at / 1000) ** 2 - at / 1000),
      0,
    );
  expectClose(values, [moment(4) / moment(2)], 0.04);
});

it('names the remedy when noise leaves what the model can take', () =>
  expect(
    noiseGlime(
      unitSite(([x]) => Math.log(x), [0.1]),
      'gaussian',
      control(200),
    ),
  ).rejects.toThrow(/NaN near the row/));

describe('a table with every kind of column', () => {
  const layout = {
    number: [0],
    whole: [1],
    category: [2],
    flag: [3],
    hot: [4, 5, 6],
    group: [7, 8],
    constant: [9],
    missing: [10],
    copy: [11],
  };
  const lists = generated(300, (random) => {
    const [number, hot] = [random.normal(), random.below(3)];
    const gap = (value) => (random.next() < 0.2 ? NaN : value);
    return [
      gap(number),
      random.below(4),
      random.below(3),
      random.below(2),
      +(hot === 0),
      +(hot === 1),
      +(hot === 2),
      random.normal(),
      random.normal(),
      7,
      gap(random.normal()),
      number,
    ];
  });
  const domain = {
    players: Object.entries(layout).map(([name, slots]) => ({
      name,
      slots,
      kind: { hot: 'one-hot', group: 'group' }[name] ?? 'column',
    })),
    kinds: range(12).map((slot) => (slot === 1 ? 'integer' : slot >= 2 && slot <= 6 ? 'category' : 'number')),
    rows: rowsOf(lists),
  };
  const model = (cells) => {
    const isValid =
      [0, 1, 2, 3].includes(cells[1]) &&
      [0, 1, 2].includes(cells[2]) &&
      cells[4] + cells[5] + cells[6] === 1 &&
      cells[9] === 7;
    return isValid
      ? 2 * (cells[0] || 0) +
          cells[1] +
          3 * +(cells[2] === 1) -
          cells[3] +
          4 * cells[5] +
          6 * +Number.isNaN(cells[10])
      : NaN;
  };
  const site = siteOf(domain, model, [0.5, 0, 1, 1, 0, 1, 0, 0.1, 0.2, 7, NaN, 0.5]);
  const perUnit = ({ values }) => values.map((value, player) => value / scalesOf(site)[player]);
  const truth = [2, 1, 3, -1, 4, 0, 0, 6, 0];

  it.each([
    ['noise', () => noiseGlime(site, 'laplace', control(2000), { width: 0.1 })],
    ['the gradient', () => gradient(site, control(2000))],
  ])('gets slopes and contrasts from %s', async (_, explain) => {
    const estimate = await explain();
    expectClose(perUnit(estimate), truth, 1e-8);
    expect(estimate.units).toEqual([
      'slope',
      'slope',
      'contrast',
      'contrast',
      'contrast',
      'contrast',
      'fixed',
      'contrast',
      'slope',
    ]);
    expect(estimate.localPrediction).toBeCloseTo(site.prediction);
    expect(estimate.collapsed).toBe(false);
  });

  it('is explained by DLIME', async () => {
    const estimate = await dlime(site, await clusterRows(domain, 1, checkpoint), control(1000));
    expectClose(perUnit(estimate), truth, 0.01);
  });

  it('is ranked by Stable LIME', async () => {
    const estimate = await stableLime(binNeighbourhood(site), control(50_000), { top: 3, alpha: 0.2 });
    expect(estimate).toMatchObject({ order: [7, 4, 2], certified: 3 });
    estimate.order.forEach((player) =>
      expect(Math.abs(estimate.values[player] - truth[player])).toBeLessThan(
        4 * estimate.standardErrors[player],
      ),
    );
  });
});

it('bins numbers at their quartiles, and keeps unseen and heavily tied values in play', async () => {
  const domain = columnDomain(range(100).map((at) => [at, at % 2, Math.min(at, 10)]));
  const site = siteOf(
    domain,
    ([a, b, c]) => +(a >= 25 && a < 50) + 2 * +(b === 5) + 3 * +(c === 10),
    [30, 5, 10],
  );
  expectClose((await explainLocally(binNeighbourhood(site), control(1000))).values, [1, 2, 3], 1e-8);
});

describe('DLIME', () => {
  const lists = generated(150, (random) => [20 * random.below(3) + random.normal(), random.normal()]).map(
    ([a, b]) => [a, a + b],
  );
  const domain = columnDomain(lists);

  it('regresses on the cluster of the nearest row', async () => {
    const clusters = await clusterRows(domain, 3, checkpoint);
    const site = siteOf(domain, ([a, b]) => (a > 30 ? 2 * a - b : b), [41, 40]);
    const { values, evaluations } = await dlime(site, clusters, control(1000));
    expectClose(
      values.map((value, player) => value / scalesOf(site)[player]),
      [2, -1],
      1e-7,
    );
    expect(evaluations).toBe(lists.filter(([a]) => a > 30).length);
  });

  it('admits that it cannot tell copies apart', async () => {
    const copies = columnDomain(lists.map(([a]) => [a, a]));
    const estimate = await dlime(
      siteOf(copies, ([a]) => a, [1, 1]),
      lists.map(() => 0),
      control(1000),
    );
    expect(estimate.warning).toMatch(/move together/);
  });

  it('refuses clusters that are too many or too small', async () => {
    await expect(clusterRows(domain, 151, checkpoint)).rejects.toThrow(/from 1 to 150/);
    await expect(
      dlime(
        siteOf(domain, () => 0, [0, 0]),
        range(150),
        control(1000),
      ),
    ).rejects.toThrow(/too few/);
  });
});
