import { describe, expect, it } from 'vitest';
import { drawnShapley } from '../../../src/estimators/shapley/drawn';
import { conditionalGame } from '../../../src/games/sampled/conditional';
import { fitSampler } from '../../../src/games/samplers/fit';
import { mean, range, sum } from '../../../src/math/vectors';
import { expectClose } from '../../support/numbers';
import { control, equicorrelated, normalDomain, playOf, valuesOf, worthsOf } from '../../support/sampled';

const three = normalDomain(equicorrelated(3, 0.5));
const explain = async (name, domain, model, row, options?) =>
  valuesOf(conditionalGame(await fitSampler(name, domain, options)), playOf(domain, model, row));

describe('the conditional game', () => {
  it.each([
    { domain: three, model: sum, row: [1, 0, 0], truth: [13 / 9, -2 / 9, -2 / 9] },
    { domain: three, model: sum, row: [1, 0, -1], truth: [5 / 3, 0, -5 / 3] },
    { domain: normalDomain(equicorrelated(2, 0.8)), model: ([x]) => x, row: [1, 1], truth: [0.6, 0.4] },
    { domain: normalDomain(equicorrelated(2, 0)), model: ([x, y]) => 2 * x - y, row: [1, 3], truth: [2, -3] },
  ])('is exact for a linear model of normal features: $truth', async ({ domain, model, row, truth }) => {
    const { values, standardErrors } = await explain('gaussian', domain, model, row);
    expectClose(values, truth, 1e-8);
    expect(Math.max(...standardErrors)).toBeLessThan(1e-9);
  });

  // A bandwidth of 0.1 leaves about 70 effective rows, so a worth is off by about 0.1.
  it.each([
    ['copula', 0.1],
    ['empirical', 0.2],
    ['empirical-aicc', 0.2],
    ['empirical-aicc-exact', 0.2],
    ['empirical-gaussian', 0.2],
    ['empirical-copula', 0.2],
    ['tree', 0.2],
  ])('comes near (13/9, -2/9, -2/9) with the %s sampler', async (name, tolerance) => {
    const { values } = await explain(name, three, sum, [1, 0, 0]);
    expectClose(values, [13 / 9, -2 / 9, -2 / 9], tolerance / (13 / 9));
    expect(sum(values)).toBeCloseTo(1, 10);
  });

  it('gives an unread column nothing under independence', async () => {
    const estimate = await explain('independent', normalDomain(equicorrelated(2, 0.8)), ([x]) => x, [1, 1]);
    expect(Math.abs(estimate.values[1])).toBeLessThan(4 * estimate.standardErrors[1]);
  });

  it('is the independent game at infinite bandwidth with every row kept', async () => {
    const wide = await explain('empirical', three, sum, [1, 0, 2], { sigma: Infinity, eta: 1 });
    expect(wide).toEqual(await explain('independent', three, sum, [1, 0, 2]));
  });

  it('takes more than 32 players', async () => {
    const domain = normalDomain(equicorrelated(40, 0.5), 300);
    const row = range(40).map((player) => Number(player === 39));
    const game = await conditionalGame(await fitSampler('gaussian', domain))(
      playOf(domain, sum, row, { draws: 40 }),
    );
    const { values, standardErrors } = await drawnShapley(game, control(4000));
    // Only the last feature is not zero. Joining `size` others, it lifts the rest by 1 / (size + 2) each.
    const truth = mean(range(40).map((size) => 1 + (39 - size) / (size + 2)));
    expect(Math.abs(values[39] - truth)).toBeLessThan(4 * standardErrors[39]);
    expect(sum(values)).toBeCloseTo(1, 8);
  });

  it('reports the effective rows, also for an outlying row', async () => {
    const makeGame = conditionalGame(await fitSampler('empirical', three));
    const supportAt = async (row) => {
      const game = await makeGame(playOf(three, sum, row));
      expect(await worthsOf(game, [[[1, 0, 0], 0]])).not.toContain(NaN);
      return game.support();
    };
    expect((await supportAt([0, 0, 0])).leastEffectiveRows).toBeGreaterThan(200);
    expect(await supportAt([1000, 0, 0])).toMatchObject({ leastEffectiveRows: 1, thinShare: 1 });
  });

  it.each(['gaussian', 'copula', 'empirical', 'tree'])('has honest standard errors with %s', async (name) => {
    const makeGame = conditionalGame(await fitSampler(name, three));
    const model = ([x, y, z]) => x * y + Math.abs(z);
    const play = playOf(three, model, [1, 0.5, -1], { draws: 40 });
    const runs = [];
    while (runs.length < 100) runs.push(await valuesOf(makeGame, play));
    const centres = range(3).map((player) => mean(runs.map(({ values }) => values[player])));
    const actual = mean(
      runs.flatMap(({ values }) => centres.map((centre, at) => (values[at] - centre) ** 2)),
    );
    const claimed = mean(
      runs.flatMap(({ standardErrors }) => [...standardErrors].map((error) => error ** 2)),
    );
    expect(Math.abs(Math.log(actual / claimed) / 2)).toBeLessThan(0.25);
  });
});
