import { expect, it } from 'vitest';
import { propagate } from '../../../src/causal/structural/counterfactual';
import { boundedDensityOf } from '../../../src/causal/structural/networks/bounded';
import { evaluate } from '../../../src/learn/network/network';
import { constant } from '../../../src/learn/network/tensor';
import { betaQuantile } from '../../../src/math/distributions';
import { range } from '../../../src/math/vectors';
import { describeFit } from '../../../src/protocol/wording/describe';
import { expectClose } from '../../support/numbers';
import { drawsOf, fitGenerated, flip, graphOf, meanOf, rowsOf } from '../../support/structural';

const densityOf = (values) => boundedDensityOf(Float64Array.from(values));
const wait = (random) => -Math.log(1 - random.next());
const fit = (graph, generate) =>
  fitGenerated(graph, generate, { count: 1500, mechanisms: 'network', epochs: 6 });

it.each([
  [[0, 0.2, 0.3, 1], 'beta'],
  [[0.1, 0.2, 0.4, 9], 'exponential'],
  [[40, 41, 45, 50], undefined],
  [[-1, 0.2, 0.3, 9], undefined],
])('offers %j the density %s', (values, name) => expect(densityOf(values)?.name).toBe(name));

it('has the beta densities of closed forms', async () => {
  const x = 0.3;
  const shapes = constant([1, 1, 2, 5, 0.5, 0.5, 0.01, 1, 200, 1], [5, 2]);
  const truths = [
    1,
    30 * x * (1 - x) ** 4,
    1 / Math.PI / Math.sqrt(x * (1 - x)),
    0.01 * x ** -0.99,
    200 * x ** 199,
  ];
  const logs = densityOf([0.1, 0.5]).logDensity(constant(range(5).fill(x), [5, 1]), shapes);
  const found = await evaluate({ logs }, {}, { precision: 'float64' });
  expectClose([...found.logs], truths.map(Math.log), 1e-5);
});

it.each([1e-6, 0.01, 0.5, 0.9, 0.9999])('has the beta quantiles of closed forms at %f', (chance) => {
  for (const a of [0.5, 1, 7, 3000]) expect(betaQuantile(chance, a, 1) / chance ** (1 / a)).toBeCloseTo(1, 5);
  expect(betaQuantile(chance, 0.5, 0.5)).toBeCloseTo(Math.sin((Math.PI * chance) / 2) ** 2, 6);
});

it('finds an exponential wait, and scales it when its cause changes', async () => {
  const model = await fit(graphOf('XY', 'X->Y'), (random) => {
    const x = flip(random, 0.5);
    return [x, (1 + 3 * x) * wait(random)];
  });
  expect(describeFit(model.fits[1])).toContain('exponential density');
  expect(Math.abs(model.fits[1].logLikelihood + 1 + Math.log(4) / 2)).toBeLessThan(0.2);
  const drawn = await drawsOf(model, [1, 0], 'X');
  expect(Math.abs(meanOf(drawn, ([, y]) => y) - 4)).toBeLessThan(0.5);
  expect(Math.abs(meanOf(drawn, ([, y]) => y > 8) - Math.exp(-2))).toBeLessThan(0.04);
  const changed = rowsOf([[1, 2]]);
  await propagate(model, rowsOf([[0, 2]]), changed, (_, slot) => slot === 0);
  expect(Math.abs(changed.cells[1] - 8)).toBeLessThan(1.5);
});

it('chooses for each member of a district: beta for a share, and normal for a log-normal number', async () => {
  const model = await fit(graphOf('XSL', 'X->S X->L S<->L'), (random) => {
    const x = flip(random, 0.5);
    return [x, random.next() ** (1 / (1 + 3 * x)), Math.exp(x + 0.7 * random.normal())];
  });
  expect(model.fits.map(({ densities }) => densities)).toEqual([undefined, ['beta'], ['normal']]);
  // Beta(4, 1) has the distribution function s⁴.
  const drawn = await drawsOf(model, [1, 0, 0], 'X');
  expect(Math.abs(meanOf(drawn, ([, share]) => share) - 0.8)).toBeLessThan(0.03);
  expect(Math.abs(meanOf(drawn, ([, share]) => share < 0.7) - 0.7 ** 4)).toBeLessThan(0.06);
});
