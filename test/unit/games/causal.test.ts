import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { asymmetricShapley } from '../../../src/estimators/asymmetric/asymmetric';
import { causalGame } from '../../../src/games/sampled/causal';
import { chainOf } from '../../../src/games/sampled/components';
import { conditionalGame } from '../../../src/games/sampled/conditional';
import { fitSampler } from '../../../src/games/samplers/fit';
import { Random } from '../../../src/math/random';
import { range, sum } from '../../../src/math/vectors';
import { expectClose } from '../../support/numbers';
import { control, equicorrelated, normalDomain, playOf, valuesOf, worthsOf } from '../../support/sampled';
import { graphOf, randomGraphs } from '../../support/structural';

const genes = normalDomain([
  [1, 0.8, 0.3],
  [0.8, 1, 0.3],
  [0.3, 0.3, 1],
]);
const play = () => playOf(genes, ([g, d, c]) => g + d + 5 * c, [1, 2, -1]);
const gaussian = await fitSampler('gaussian', genes);
const others = await Promise.all(['copula', 'tree'].map((name) => fitSampler(name, genes)));

describe('the causal game', () => {
  it.each([
    ['G--C G->D C->D', [2.3357, 1.6786, -6.0143]],
    ['G<->C G->D C->D', [1.3901, 1.6429, -5.033]],
    ['G--C C--D', [1.1375, 3.6777, -6.8152]],
    ['G<->C C<->D', [1, 2, -5]],
    ['', [1, 2, -5]],
  ])('matches the closed form for "%s"', async (edges, truth) => {
    const graph = graphOf('GDC', edges);
    expectClose((await valuesOf(causalGame(gaussian, graph), play())).values, truth, 2e-5);
    for (const sampler of others) {
      const { values } = await valuesOf(causalGame(sampler, graph), play());
      expectClose(values, truth, 0.1);
    }
  });

  it('works with the asymmetric estimator, as the conditional game does', async () => {
    const layers = graphOf('GDC', 'G<->C G->D C->D');
    const causal = await asymmetricShapley(await causalGame(gaussian, layers)(play()), layers, control());
    expectClose(causal.values, [1.7802, 1.2857, -5.0659], 2e-5);
    const free = graphOf('GDC', 'G->D');
    const conditional = await asymmetricShapley(await conditionalGame(gaussian)(play()), free, control());
    expectClose(conditional.values, [2.9714, 1.5905, -6.5619], 2e-5);
  });

  it('draws unrelated components independently', async () => {
    const model = ([g, d]) => g * d;
    for (const name of ['gaussian', 'empirical', 'tree']) {
      const makeGame = causalGame(await fitSampler(name, genes), graphOf('GDC'));
      const game = await makeGame(playOf(genes, model, [0, 0, 0], { draws: 2000 }));
      const worths = await worthsOf(
        game,
        range(2000).map((part) => [[0, 0, 1], part]),
      );
      expect(Math.abs(sum(worths) / 2000)).toBeLessThan(0.1);
    }
  });

  it('passes an intervention down a chain of 40 and not up it', async () => {
    const domain = normalDomain(
      range(40).map((a) => range(40).map((b) => 0.9 ** Math.abs(a - b))),
      200,
    );
    const names = range(40).map(String);
    const graph = {
      names,
      parents: range(40).map((node) => (node ? [node - 1] : [])),
      confounded: [],
      mutual: [],
    };
    const row = names.map(() => 1);
    const game = await causalGame(await fitSampler('gaussian', domain), graph)(playOf(domain, sum, row));
    const worths = await worthsOf(
      game,
      [2, 35].map((set) => [range(40).map((node) => Number(node === set)), 0]),
    );
    expectClose(worths, [10 * (1 - 0.9 ** 38), 10 * (1 - 0.9 ** 5)], 1e-7);
  });

  it('gives the same worths in any batch and order', async () => {
    const domain = normalDomain(equicorrelated(5, 0.5), 100);
    const samplers = await Promise.all(
      ['copula', 'empirical', 'tree'].map((name) => fitSampler(name, domain)),
    );
    const graphs = randomGraphs(5, 0.5).filter(({ graph }) => graph.names.length === 5);
    const holds = async ({ graph }, sampler) => {
      const game = await causalGame(
        sampler,
        graph,
      )(playOf(domain, (row) => Math.max(...row), [1, 0, -1, 0, 1]));
      const all = range(64).map((mask) => [range(5).map((player) => (mask >> player) & 1), mask >> 5]);
      for (const asked of [all, new Random(3).shuffle([...all])]) {
        const alone = [];
        for (const one of asked) alone.push(...(await worthsOf(game, [one])));
        expect(await worthsOf(game, asked)).toEqual(alone);
      }
    };
    await fc.assert(fc.asyncProperty(graphs, fc.constantFrom(...samplers), holds), { numRuns: 20, seed: 1 });
  });
});

describe('chainOf', () => {
  it('says which edges it cannot take as drawn', () => {
    expect(chainOf(graphOf('XYZ', 'X--Y X->Z')).notes).toEqual([]);
    expect(chainOf(graphOf('XY', 'X<->Y X->Y')).notes).toEqual([expect.stringMatching(/ignores "X" -> "Y"/)]);
    expect(chainOf(graphOf('XYZ', 'X<->Y Y--Z'))).toEqual({
      components: [{ members: [0, 1, 2], parents: [], confounded: true }],
      notes: [expect.stringMatching(/all as confounded/)],
    });
  });

  it('refuses components in a cycle, by name', () => {
    expect(() => chainOf(graphOf('XMY', 'X->M M->Y X<->Y'))).toThrow(/"X" and "Y" together.*through "M"/);
  });
});
