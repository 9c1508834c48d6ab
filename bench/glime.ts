import { UNWATCHED } from '../src/analyses/job';
import type { Site } from '../src/estimators/lime/axes';
import { binNeighbourhood } from '../src/estimators/lime/bins';
import { fidelityByRadius } from '../src/estimators/lime/fidelity';
import type { LocalControl } from '../src/estimators/lime/local';
import { binomialGlime, lime, maskChance } from '../src/estimators/lime/masks';
import { emptySamples, type Neighbourhood } from '../src/estimators/lime/neighbourhood';
import { noiseGlime } from '../src/estimators/lime/noise';
import { stableLime } from '../src/estimators/lime/stable';
import type { LocalEstimate } from '../src/estimators/lime/surrogate';
import { agreement, topJaccard } from '../src/estimators/ranks/agreement';
import type { Game } from '../src/games/game';
import { marginalGame } from '../src/games/marginal';
import { Random } from '../src/math/random';
import { dot, indexOfLargest, mean, norm, range } from '../src/math/vectors';
import { emptyRows, type Rows, sliceRows } from '../src/models/rows';
import type { Figure } from './support/figure';

type Score = Site['score'];

const RAMP = Float64Array.from(range(20), (player) => (player + 1) / 20);

const controlOf = (budget: number, seed: number): LocalControl => ({
  budget,
  tolerance: 0,
  random: new Random(seed),
  checkpoint: UNWATCHED.checkpoint,
});
const overSeeds = <Result>(count: number, run: (seed: number) => Promise<Result>): Promise<Result[]> =>
  Promise.all(range(count).map(run));
const valuesOf = (runs: LocalEstimate[]): Float64Array[] => runs.map(({ values }) => values);

/** The shapes of Figs. 4, 5, 8 and 9 of Tan et al., and Stable LIME's rate of error. */
export async function run(): Promise<Figure[]> {
  return [...(await stability()), ...(await locality()), ...(await certification())];
}

function scoreOf(model: (cells: Float64Array) => number): Score {
  return (rows) =>
    Promise.resolve(
      Float64Array.from(range(rows.count), (row) => model(sliceRows(rows, row, row + 1).cells)),
    );
}

async function gameAgainst(score: Score, row: Rows, background: Rows): Promise<Game> {
  const owners = Int32Array.from(range(row.width));
  return marginalGame(
    { score, owners, playerCount: row.width, background, backgroundScores: await score(background) },
    row,
  );
}

/** Twenty players worth 1/20 to 1, the first two with a pair effect of 0.5, under the paper's penalty of 1. */
async function stability(): Promise<Figure[]> {
  const score = scoreOf((flags) => dot(flags, RAMP) + 0.5 * flags[0] * flags[1]);
  const game = await gameAgainst(score, { count: 1, width: 20, cells: RAMP.map(() => 1) }, emptyRows(1, 20));
  const figures: Figure[] = [];
  for (const [width, budget] of [
    [0.25, 1024],
    [0.5, 128],
    [0.5, 1024],
    [0.5, 4096],
    [1, 1024],
    [5, 1024],
  ]) {
    const limit = RAMP.map((value, player) => value + (player < 2 ? 0.5 * (1 - maskChance(width)) : 0));
    const firsts: Float64Array[] = [];
    const setting = `width ${width}, ${budget} samples`;
    for (const [name, method] of [
      ['GLIME-Binomial', binomialGlime],
      ['LIME', lime],
    ] as const) {
      const runs = await overSeeds(10, (seed) =>
        method(game, controlOf(budget, seed), { width, penalty: 1 }),
      );
      const errors = valuesOf(runs).map(
        (values) => norm(values.map((value, player) => value - limit[player])) / norm(limit),
      );
      const isHeld = width === 0.5 && budget === 1024 && method === binomialGlime;
      const fit = mean(runs.map(({ localFit }) => localFit));
      const detail = `local fit ${fit.toFixed(2)}, ${runs.filter(({ collapsed }) => collapsed).length} of 10 reported as collapsed`;
      const jaccard = topJaccard(valuesOf(runs), 5);
      if (jaccard !== undefined)
        figures.push({
          name: `${name}, ${setting}: top-5 Jaccard`,
          value: jaccard,
          atLeast: isHeld ? 0.9 : undefined,
        });
      figures.push({
        name: `${name}, ${setting}: relative error`,
        value: mean(errors),
        atMost: isHeld ? 0.1 : undefined,
        detail,
      });
      firsts.push(runs[0].values);
    }
    if (width >= 1)
      figures.push({
        name: `LIME against GLIME-Binomial, ${setting}: mean absolute gap`,
        value: agreement(firsts[0], firsts[1]).meanAbsoluteError,
      });
  }
  return figures;
}

/** A small network on eight normal columns. */
function networkSite(): Site {
  const random = new Random(1);
  const rows = emptyRows(200, 8);
  rows.cells.set(rows.cells.map(() => random.normal()));
  const hidden = range(12).map(() => new Float64Array(8).map(() => random.normal() / 2));
  const model = (cells: Float64Array): number =>
    mean(hidden.map((weights) => Math.tanh(dot(weights, cells))));
  const players = range(8).map((slot) => ({ name: `x${slot}`, slots: [slot], kind: 'column' as const }));
  const row = sliceRows(rows, 0, 1);
  return {
    domain: { players, kinds: players.map(() => 'number'), rows },
    score: scoreOf(model),
    row,
    prediction: model(row.cells),
  };
}

async function locality(): Promise<Figure[]> {
  const site = networkSite();
  const radii = [0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4];
  const figures: Figure[] = [];
  for (const width of [0.25, 0.5, 1]) {
    const estimate = await noiseGlime(site, 'gaussian', controlOf(2048, 0), { width });
    const { points } = await fidelityByRadius(site, estimate, radii, controlOf(18_000, 1));
    figures.push({
      name: `GLIME-Gauss, width ${width}: radius at which most of the change is explained`,
      value: radii[indexOfLargest(points.map(({ explained = 0 }) => explained))],
      atLeast: width,
    });
  }
  const runs = await overSeeds(10, async (seed) =>
    binomialGlime(
      await gameAgainst(site.score, site.row, sliceRows(site.domain.rows, seed + 1, seed + 2)),
      controlOf(1024, seed),
    ),
  );
  const ranked = await overSeeds(10, (seed) =>
    stableLime(binNeighbourhood(site), controlOf(100_000, seed), { top: 3, alpha: 0.2 }),
  );
  return [
    ...figures,
    {
      name: 'top-1 Jaccard across references',
      value: topJaccard(valuesOf(runs), 1) ?? NaN,
      detail: 'under 0.7 in the paper',
    },
    {
      name: 'Stable LIME on a network: ranks certified of 3',
      value: mean(ranked.map(({ certified }) => certified)),
    },
  ];
}

/** A standard normal design with unit noise and close coefficients. */
async function certification(): Promise<Figure[]> {
  const slopes = Float64Array.of(1, 0.9, 0.8, 0.2, 0.1);
  const design: Neighbourhood = {
    units: range(5).map(() => 'slope'),
    blocks: 'single',
    draw: async (count, random) => {
      const samples = emptySamples(count, 5);
      samples.codes.cells.set(samples.codes.cells.map(() => random.normal()));
      return {
        ...samples,
        scores: await scoreOf((codes) => dot(codes, slopes) + random.normal())(samples.codes),
      };
    },
  };
  const runsWithin = (budget: number): ReturnType<typeof stableLime>[] =>
    range(100).map((seed) => stableLime(design, controlOf(budget, seed), { top: 3, alpha: 0.2 }));
  const [tested, untested] = [await Promise.all(runsWithin(400_000)), await Promise.all(runsWithin(1000))];
  const isWrong = ({ order }: { order: number[] }): number => Number(order.join() !== '0,1,2');
  const median = tested.map(({ samples }) => samples).sort((a, b) => a - b)[50];
  return [
    {
      name: 'Stable LIME: share of wrong orders',
      value: mean(tested.map(isWrong)),
      atMost: 0.02,
      detail: `${mean(untested.map(isWrong))} untested on 1,000 samples`,
    },
    {
      name: 'Stable LIME: share with all 3 ranks certified',
      value: mean(tested.map(({ certified }) => +(certified === 3))),
      atLeast: 0.95,
      detail: `median of ${median} samples in the last attempt`,
    },
  ];
}
