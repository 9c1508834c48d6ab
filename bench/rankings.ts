import path from 'node:path';
import { explain } from '../src/analyses/explain/explain';
import { UNWATCHED } from '../src/analyses/job';
import { Loader } from '../src/analyses/setup/loader';
import { dynamicBanzhaf } from '../src/estimators/banzhaf/dynamic';
import { OBJECTIVES } from '../src/estimators/banzhaf/objectives';
import { semivalues } from '../src/estimators/banzhaf/semivalues';
import { evenWeighting, type Weighting } from '../src/estimators/banzhaf/weighting';
import type { Control, Estimate } from '../src/estimators/estimate';
import { faithfulness } from '../src/estimators/faithfulness/faithfulness';
import { certifyEstimate, scoresOf } from '../src/estimators/ranks/certify';
import { rankShapley } from '../src/estimators/ranks/rank-shapley';
import { sensitivity } from '../src/estimators/ranks/sensitivity';
import { sampledShapley } from '../src/estimators/shapley/sampled';
import type { Game } from '../src/games/game';
import { marginalGame } from '../src/games/marginal';
import { Random } from '../src/math/random';
import { mean, range } from '../src/math/vectors';
import type { Options } from '../src/protocol/options/options';
import { descending } from '../src/protocol/results/ranks';
import type { Figure } from './support/figure';
import { type Folders, modelFolder } from './support/peers';

const BUDGET = 200_000;
const ALPHA = 0.2;
const SEEDS = 2;

interface Case {
  game: Game;
  /** The Shapley values: exact for the trees, and for the network from our best estimator at three times the budget. */
  truth: number[];
}

/** Certified ranks and the Banzhaf family's faithfulness, on 5 rows against a background of 100. */
export async function run(folders: Folders): Promise<Figure[]> {
  const network = await casesOf(modelFolder(folders, 'nhanes-mlp', 'nhanes.csv'), {
    method: 'sampled',
    budget: 3 * BUDGET,
    tolerance: 1e-6,
  });
  const trees = await casesOf(modelFolder(folders, 'adult-wide-trees', 'adult.csv'), { method: 'tree' });
  return [
    ...(await ranks('network, 18 features', network)),
    ...(await ranks('trees, 108 features', trees)),
    ...(await deletion('network, 18 features', network)),
    ...(await noise('network, 18 features', network[0].game)),
  ];
}

async function casesOf(folder: string, options: Options): Promise<Case[]> {
  const [model, data, background] = ['model.onnx', 'data.csv', 'background.csv'].map((file) =>
    path.join(folder, file),
  );
  const {
    inquiry: { question },
    result,
  } = await explain({ model, data, background, oneHot: false, options }, new Loader(), UNWATCHED);
  const { setup, scorer } = question;
  const inputs = { ...question, score: scorer.score, playerCount: setup.players.length };
  const cases: Case[] = [];
  for (const { row, values } of result.rows)
    cases.push({ game: await marginalGame(inputs, setup.data.rows([row])), truth: values });
  return cases;
}

/** The row and the background go to the model too. */
function controlFor(game: Game, rows: number, seed: number): Control {
  return {
    budget: rows - 1 - game.partCount,
    tolerance: 0,
    random: new Random(seed),
    checkpoint: UNWATCHED.checkpoint,
  };
}

async function ranks(name: string, cases: Case[]): Promise<Figure[]> {
  const certified: number[] = [];
  const wrong: number[] = [];
  const badges: number[] = [];
  for (const { game, truth } of cases) {
    const order = descending(scoresOf(truth));
    for (const seed of range(SEEDS)) {
      const ranked = await rankShapley(game, controlFor(game, BUDGET, seed), { alpha: ALPHA });
      certified.push(ranked.certified);
      wrong.push(+range(ranked.certified).some((rank) => ranked.ranking[rank] !== order[rank]));
    }
    const { values, standardErrors, exact } = await sampledShapley(game, controlFor(game, BUDGET, 0));
    badges.push(certifyEstimate(values, standardErrors, exact, { alpha: ALPHA }).certified);
  }
  return [
    {
      name: `${name}: ranks certified by RankSHAP`,
      value: mean(certified),
      atLeast: 3,
      detail: `least ${Math.min(...certified)}`,
    },
    { name: `${name}: share of runs with a wrong one`, value: mean(wrong), atMost: ALPHA },
    { name: `${name}: ranks certified in a finished estimate`, value: mean(badges), atLeast: 3 },
  ];
}

/** The paper's comparators, at 500 coalitions for each background row. */
async function deletion(name: string, cases: Case[]): Promise<Figure[]> {
  const rows = 50_000;
  const { playerCount } = cases[0].game;
  const random = new Random(0);
  const weightings: Record<string, Weighting> = {
    Banzhaf: evenWeighting(playerCount),
    'weighted Banzhaf 0.25': evenWeighting(playerCount, 0.25),
    'weighted Banzhaf 0.75': evenWeighting(playerCount, 0.75),
    'random probabilities': { kept: range(playerCount).map(() => 0.1 + 0.8 * random.next()) },
    'Beta Shapley (16, 1)': { alpha: 16, beta: 1 },
    'Beta Shapley (4, 1)': { alpha: 4, beta: 1 },
    'Beta Shapley (1, 4)': { alpha: 1, beta: 4 },
    'Beta Shapley (1, 16)': { alpha: 1, beta: 16 },
  };
  const names = ['Dynamic Banzhaf', 'Shapley', ...Object.keys(weightings), 'a random order'];
  const areas: number[][] = [];
  const gains: number[] = [];
  for (const { game, truth } of cases) {
    const dynamic = await dynamicBanzhaf(game, controlFor(game, rows, 0), OBJECTIVES.deletion);
    gains.push(dynamic.score.value - dynamic.plainScore.value);
    const attributions = [dynamic.values, truth];
    for (const weighting of Object.values(weightings))
      attributions.push((await semivalues(game, controlFor(game, rows, 0), weighting)).values);
    const scored = await faithfulness(game, attributions, controlFor(game, 2 * rows, 0));
    areas.push([...scored.attributions, scored.random].map(({ aopc }) => aopc.value));
  }
  return [
    ...names.map((method, at) => ({
      name: `${name}: AOPC of ${method}`,
      value: mean(areas.map((area) => area[at])),
    })),
    {
      name: `${name}: least gain in AOPC from tuning`,
      value: Math.min(...gains),
      atLeast: 0,
      detail: `mean ${mean(gains).toPrecision(2)}`,
    },
  ];
}

/** What tuning costs in stability: how far runs with different seeds lie from their mean. */
async function noise(name: string, game: Game): Promise<Figure[]> {
  const methods: Record<string, (control: Control) => Promise<Estimate>> = {
    Banzhaf: (control) => semivalues(game, control, evenWeighting(game.playerCount)),
    'Dynamic Banzhaf': (control) => dynamicBanzhaf(game, control, OBJECTIVES.deletion),
  };
  const figures: Figure[] = [];
  for (const [method, estimate] of Object.entries(methods)) {
    const runs: Float64Array[] = [];
    for (const seed of range(4)) runs.push((await estimate(controlFor(game, 30_000, seed))).values);
    const { squaredError, rankCorrelation, jaccardDistance } = sensitivity(runs);
    const detail = `rank correlation ${rankCorrelation.toFixed(3)}, Jaccard distance ${jaccardDistance.toFixed(2)}`;
    figures.push({ name: `${name}: squared error of ${method} across seeds`, value: squaredError, detail });
  }
  return figures;
}
