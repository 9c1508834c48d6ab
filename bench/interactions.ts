import { UNWATCHED } from '../src/analyses/job';
import type { Interactions, Sampling } from '../src/estimators/interactions/estimate';
import { sampledInteractions } from '../src/estimators/interactions/sampled';
import { Subsets } from '../src/estimators/interactions/subsets';
import { structuralInteractions } from '../src/estimators/structural';
import type { SignalRows } from '../src/estimators/tree/forest';
import type { Game } from '../src/games/game';
import { Random } from '../src/math/random';
import { mean, range } from '../src/math/vectors';
import { LEAF, type Structure } from '../src/models/structure';
import { INTERVAL_WIDTH } from '../src/protocol/wording/describe';
import type { InteractionIndex } from '../src/protocol/options/interaction';
import type { Figure } from './support/figure';
import {
  type PairEstimator,
  permutationPairs,
  regressionPairs,
  shapIqPairs,
} from './support/interaction-baselines';
import { quickest } from './support/race';
import { teamGame, teamValues, uniformTeams } from './support/unanimity';

const PLAYERS = 20;
const BUDGET = 5000;
const GAMES = 10;

const PAIRS = new Subsets(PLAYERS, 2);

/** Figure 8 of the SVARM-IQ paper, and the speed of sampled and of tree interactions. */
export async function run(): Promise<Figure[]> {
  const { seconds } = await quickest(3, () =>
    estimate(teamGame(PLAYERS, [[{ players: range(PLAYERS), worth: 1 }]]), 'sii', new Random(0)),
  );
  const ours =
    (index: InteractionIndex, sampling?: Partial<Sampling>): PairEstimator =>
    async (game, _subsets, _budget, random) =>
      (await estimate(game, index, random, sampling)).values;
  return [
    { ...(await accuracy('pair SII', 'sii', ours('sii'))), atMost: 1.3e-3 },
    await accuracy('pair SII, uniform sizes', 'sii', ours('sii', { sizes: 'uniform' })),
    await accuracy('pair SII, SHAP-IQ', 'sii', shapIqPairs),
    await accuracy('pair SII, permutations', 'sii', permutationPairs),
    await accuracy('pair STI', 'sti', ours('sti')),
    await accuracy('pair Banzhaf', 'banzhaf', ours('banzhaf')),
    await accuracy('pair FSI', 'fsi', ours('fsi')),
    await accuracy('pair FSI, regression', 'fsi', regressionPairs),
    { name: 'coverage of 95% intervals', value: await coverage(), atLeast: 0.92, atMost: 0.98 },
    {
      name: 'seconds for pairs of 20 players, 5,000 evaluations',
      value: seconds,
    },
    ...(await treeSpeed()),
  ];
}

function estimate(
  game: Game,
  index: InteractionIndex,
  random: Random,
  sampling?: Partial<Sampling>,
): Promise<Interactions> {
  const control = { ...UNWATCHED, budget: BUDGET, tolerance: 0, random };
  return sampledInteractions(game, { subsets: PAIRS, indices: [index] }, control, sampling);
}

async function accuracy(
  name: string,
  index: Parameters<typeof teamValues>[2],
  estimator: PairEstimator,
): Promise<Figure> {
  const errors: number[] = [];
  const precisions: number[] = [];
  const topTen = (values: Float64Array): number[] =>
    range(values.length)
      .sort((a, b) => Math.abs(values[b]) - Math.abs(values[a]))
      .slice(0, 10);
  for (const seed of range(GAMES)) {
    const random = new Random(seed);
    const parts = [uniformTeams(PLAYERS, random)];
    const truth = teamValues(parts, PAIRS, index).subarray(PLAYERS);
    const values = (await estimator(teamGame(PLAYERS, parts), PAIRS, BUDGET, random)).subarray(PLAYERS);
    errors.push(mean(values.map((value, at) => (value - truth[at]) ** 2)));
    precisions.push(mean(topTen(values).map((at) => Number(topTen(truth).includes(at)))));
  }
  return {
    name: `${name}: mean squared error`,
    value: mean(errors),
    detail: `precision at 10: ${mean(precisions).toFixed(2)}`,
  };
}

async function coverage(): Promise<number> {
  const shares: number[] = [];
  for (const seed of range(GAMES)) {
    const random = new Random(seed);
    const parts = [uniformTeams(PLAYERS, random)];
    const { values, standardErrors } = await estimate(teamGame(PLAYERS, parts), 'sii', random);
    const covers = (truth: number, at: number): number =>
      Number(Math.abs(values[at] - truth) <= INTERVAL_WIDTH * standardErrors[at]);
    shares.push(mean(teamValues(parts, PAIRS, 'sii').map(covers)));
  }
  return mean(shares);
}

/** 100 full trees of depth 6 with random splits, which leave more patterns to work out than fitted ones. */
async function treeSpeed(): Promise<Figure[]> {
  const random = new Random(0);
  const [playerCount, branches] = [8, 63];
  const nodes = Int32Array.from(range(2 * branches + 1));
  const structure: Structure = {
    signals: range(playerCount).map((column) => ({ columns: [column] })),
    readSignals: () => Promise.resolve([]),
    constant: 0,
    terms: [],
    splits: range(100 * branches).map(() => ({
      signal: random.below(playerCount),
      threshold: random.next(),
      missingPasses: true,
    })),
    trees: range(100).map((tree) => ({
      split: nodes.map((node) => (node < branches ? tree * branches + node : LEAF)),
      pass: nodes.map((node) => 2 * node + 1),
      fail: nodes.map((node) => 2 * node + 2),
      value: Float64Array.from(nodes, () => random.normal()),
    })),
  };
  const rowsOf = (count: number): SignalRows => ({
    count,
    signals: range(playerCount).map(() => new Float64Array(count).map(() => random.next())),
  });
  const subsets = new Subsets(playerCount, 2);
  const time = async (count: number): Promise<number> => {
    const { seconds } = await quickest(1, () =>
      structuralInteractions(
        structure,
        range(playerCount),
        rowsOf(count),
        subsets,
        'sii',
      )(rowsOf(count), UNWATCHED.checkpoint),
    );
    return seconds;
  };
  const usual = await time(1000);
  return [
    { name: 'seconds for exact pairs of 100 trees, 1,000 rows x 1,000 background', value: usual },
    {
      name: 'time for ten times the rows and ten times the background',
      value: (await time(10_000)) / usual,
      atMost: 12,
    },
  ];
}
