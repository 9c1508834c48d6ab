import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { propagate } from '../../../src/causal/structural/counterfactual';
import { fromNoise, parameterCount, toNoise } from '../../../src/causal/structural/networks/density';
import { supportOf } from '../../../src/causal/structural/networks/support';
import { gradientsOf } from '../../../src/learn/network/gradients';
import { evaluate } from '../../../src/learn/network/network';
import { constant } from '../../../src/learn/network/tensor';
import { Random } from '../../../src/math/random';
import { range, sum } from '../../../src/math/vectors';
import { attrixJson, SAMPLE, scratchFolder } from '../../support/cli';
import { expectClose } from '../../support/numbers';
import { drawsOf, fitGenerated, flip, graphOf, meanOf, rowsOf } from '../../support/structural';

describe('a flow', () => {
  it('has an inverse, and the slope that it claims, inside and outside its splines', async () => {
    const random = new Random(1);
    const values = range(40).map((at) => (at - 20) / 2.9);
    const points = constant(values, [1, 40]);
    const size = parameterCount(2);
    const parameters = constant(
      range(size * 40).map(() => random.normal() / 2),
      [size, 40],
    );
    const { points: noise, logSlopes } = toNoise(points, parameters);
    const outputs = {
      back: fromNoise(noise, parameters),
      logSlopes,
      slopes: gradientsOf(noise, [points])[0],
    };
    const found = await evaluate(outputs, {}, { precision: 'float64' });
    expectClose([...found.back], values, 1e-8);
    expectClose([...found.logSlopes], [...found.slopes.map(Math.log)], 1e-8);
  });

  it.each([[[-3, 0.5, 2, 9]], [[0, 0.2, 0.3, 1]], [[0, 5, 12, 4000]]])(
    'maps %j onto the line and back',
    (values) => {
      const support = supportOf(Float64Array.from(values));
      for (const value of values) {
        expect(support.fromLine(support.toLine(value))).toBeCloseTo(value, 6);
        const slope = (support.toLine(value + 1e-5) - support.toLine(value - 1e-5)) / 2e-5;
        expect(support.logSlope(value)).toBeCloseTo(Math.log(slope), 5);
      }
    },
  );
});

describe('mechanisms that are networks', () => {
  it('go through the front door with a hidden normal confounder', async () => {
    const generate = (random) => {
      const hidden = random.normal();
      const x = hidden + random.normal();
      const m = x + random.normal();
      return [x, m, m + 3 * hidden + random.normal()];
    };
    const graph = graphOf('XMY', 'X->M M->Y X<->Y');
    const model = await fitGenerated(graph, generate, { count: 2000, mechanisms: 'network', epochs: 10 });
    // Seeing X = 1 would give a mean of 2.5.
    expect(Math.abs(meanOf(await drawsOf(model, [1, 0, 0], 'X'), ([, , y]) => y) - 1)).toBeLessThan(0.35);
    expectClose(
      meanOf(await drawsOf(model, [0, 0, 0], 'M'), ([x, , y]) => x * y),
      3,
      0.2,
    );
    expect(model.fits[2].inputs).toEqual(['M', 'X <-> Y']);
    // The three conditional variances are 2, 1 and 5.5.
    const entropy = (3 * Math.log(2 * Math.PI * Math.E) + Math.log(11)) / 2;
    expect(Math.abs(sum(model.fits.map((fit) => fit.logLikelihood)) + entropy)).toBeLessThan(0.2);
  });

  it("learn noise with two peaks as a flow, and keep a row's own noise when its cause changes", async () => {
    const generate = (random) => {
      const x = random.normal();
      return [x, 2 * Math.abs(x) + (flip(random, 0.5) ? 2 : -2) + 0.3 * random.normal()];
    };
    const model = await fitGenerated(graphOf('XY', 'X->Y'), generate, {
      count: 1500,
      mechanisms: 'flow',
      epochs: 8,
    });
    const drawn = await drawsOf(model, [-1, 0], 'X');
    // A normal density would have 38% there.
    expect(meanOf(drawn, ([, y]) => Math.abs(y - 2) < 1)).toBeLessThan(0.08);
    expect(Math.abs(meanOf(drawn, ([, y]) => y) - 2)).toBeLessThan(0.4);
    const changed = rowsOf([[0.5, 4]]);
    await propagate(model, rowsOf([[-1, 4]]), changed, (_, slot) => slot === 0);
    expect(Math.abs(changed.cells[1] - 3)).toBeLessThan(0.3);
  });

  it('draw categories, gaps, spikes and whole numbers in one flow, each from its own causes only', async () => {
    const generate = (random) => {
      const a = [5, 9, NaN][random.below(3)];
      const b = flip(random, a === 9 ? 0.9 : 0.2);
      const gain = flip(random, 0.6) ? 0 : b && flip(random, 0.5) ? NaN : 10 + random.below(90);
      return [a, b, gain, random.next(), 7];
    };
    const kinds = ['category', 'category', 'integer', 'number', 'number'];
    const graph = graphOf('ABGSK', 'A->B A->G B->G A->S A->K');
    const model = await fitGenerated(graph, generate, {
      count: 1500,
      kinds,
      mechanisms: 'graph-flow',
      epochs: 4,
    });
    expect(model.trainings).toHaveLength(1);
    const drawn = await drawsOf(model, [9, 0, 0, 0, 0], 'A');
    const shares = [([, b]) => b, ([, , gain]) => gain === 0, ([, , gain]) => Number.isNaN(gain)];
    expectClose(
      shares.map((share) => meanOf(drawn, share)),
      [0.9, 0.6, 0.18],
      0.07,
    );
    const isValid = ([, , gain, share, fixed]) =>
      !(gain < 0 || gain % 1 > 0) && share >= 0 && share < 1.01 && fixed === 7;
    expect(drawn.filter((list) => !isValid(list))).toEqual([]);
    const others = await drawsOf(model, [9, 1, 50, 0, 0], 'ABG');
    expect(others.map((list) => list[3])).toEqual(drawn.map((list) => list[3]));
  });
});

describe('explain --mechanisms network', () => {
  const scratch = scratchFolder();

  it('keeps its networks, draws their losses, and says that they were cut short', async () => {
    const graph = scratch('loans.dag', 'dag { income -> savings  savings <-> owns_home }');
    const result = await attrixJson(
      ...['explain', ...SAMPLE, '--graph', graph, '--game', 'do', '--mechanisms', 'network', '--rows', 0],
      ...['--epochs', 2, '--budget', 2000, '--explainers', scratch('kept')],
    );
    const trained = result.mechanisms.filter(({ family }) => family === 'network').map(({ name }) => name);
    expect(trained.sort()).toEqual(['owns_home', 'savings']);
    expect(result.standIns[0].curve.entries).toEqual([1, 2]);
    expect(result.warnings.join()).toContain('still improving after 2 epochs');
    // One with a normal density for the savings, and one with an exponential.
    expect(readdirSync(scratch('kept'))).toHaveLength(2);
    expect(result.mechanisms.find(({ name }) => name === 'savings').densities).toHaveLength(1);
    const [{ prediction, baseline, values }] = result.rows;
    expect(sum(values)).toBeCloseTo(prediction - baseline, 5);
  });
});
