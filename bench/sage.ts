/** SAGE's speed on a full table, and what d-SAGE's skipping saves. */
import { existsSync } from 'node:fs';
import path from 'node:path';
import { importance } from '../src/analyses/importance/importance';
import { UNWATCHED } from '../src/analyses/job';
import { Loader } from '../src/analyses/setup/loader';
import { Separation } from '../src/causal/separation';
import type { SageRun, Skipping } from '../src/estimators/sage/ledger';
import { estimateSage, spreadOf } from '../src/estimators/sage/sage';
import type { LossGame } from '../src/games/loss/loss';
import { judgingOf } from '../src/games/loss/judges';
import { fitSampler } from '../src/games/samplers/fit';
import { difference, squaredError } from '../src/math/metrics';
import { Random } from '../src/math/random';
import { largestMagnitude, mean, range } from '../src/math/vectors';
import { emptyRows, pickRows, type Rows } from '../src/models/rows';
import { SAGE_DEFAULTS } from '../src/protocol/options/sage';
import type { Figure } from './support/figure';
import { dataFile, type Folders } from './support/peers';

const LINKS = 9;
const ROWS = 10_000;

export async function run(folders: Folders): Promise<Figure[]> {
  return [...(await adult(folders)), ...(await skippingOnChain())];
}

async function timed<Result>(work: () => Promise<Result>): Promise<[Result, number]> {
  const start = process.cpuUsage();
  const result = await work();
  return [result, process.cpuUsage(start).user / 1e6];
}

async function adult(folders: Folders): Promise<Figure[]> {
  const model = path.join(folders.models, 'adult-lightgbm', 'model.onnx');
  if (!existsSync(model)) {
    console.error(`  Skipped SAGE on adult.csv: there is no ${model}.`);
    return [];
  }
  const study = { model, data: dataFile(folders, 'adult.csv'), target: 'income', options: {} };
  const [result, seconds] = await timed(() => importance(study, new Loader(), UNWATCHED));
  const error = largestMagnitude(result.standardErrors) / spreadOf(result.values);
  return [
    {
      name: 'SAGE on adult.csv, LightGBM: CPU seconds',
      value: seconds,
      atMost: 30,
      detail: `${result.modelRows} model rows`,
    },
    {
      name: 'SAGE on adult.csv, LightGBM: largest standard error over the range',
      value: error,
      atMost: 0.05,
    },
  ];
}

/** X1 -> ... -> X9 -> Y with a correlation of 0.8 between neighbours, and the best model. */
async function chainGame(): Promise<LossGame> {
  const random = new Random(0);
  const rows = emptyRows(ROWS, LINKS);
  const labels = new Float64Array(ROWS).map((_, row) => {
    let value = random.normal();
    for (let link = 0; link < LINKS; link++) {
      rows.cells[row * LINKS + link] = value;
      value = 0.8 * value + 0.6 * random.normal();
    }
    return value;
  });
  const predict = ({ count, cells }: Rows): Promise<Float64Array> =>
    Promise.resolve(new Float64Array(count).map((_, row) => 0.8 * cells[(row + 1) * LINKS - 1]));
  const predictions = await predict(rows);
  const players = range(LINKS).map((slot) => ({ name: `x${slot}`, slots: [slot], kind: 'column' as const }));
  const sampler = await fitSampler('gaussian', { players, kinds: players.map(() => 'number'), rows });
  return {
    playerCount: LINKS,
    parts: range(ROWS).map((row) => ({ rows: [row], sampler })),
    judging: judgingOf({ metric: 'squared-error', labels, width: 1 }),
    total: difference(squaredError(labels, new Float64Array(ROWS)), squaredError(labels, predictions)),
    rowsAt: (places) => pickRows(rows, places),
    inputCount: LINKS,
    predict,
    predictions,
    baseline: new Float64Array(1),
    drawsBaseline: false,
    constants: [],
  };
}

async function skippingOnChain(): Promise<Figure[]> {
  const game = await chainGame();
  const parents = range(LINKS + 1).map((node) => (node > 0 ? [node - 1] : []));
  const separation = new Separation({ names: parents.map(String), parents, confounded: [], mutual: [] });
  const skipsIn = (order: number[]): boolean[] =>
    order.map((player, place) => separation.separates(player, LINKS, order.slice(0, place)));
  const control = { seed: 0, budget: Infinity, checkpoint: UNWATCHED.checkpoint };
  const time = (skipping?: Skipping): Promise<[SageRun, number]> =>
    timed(() => estimateSage(game, { ...control, skipping, isEnough: ({ orders }) => orders >= ROWS }));
  // The first run only warms the compiler.
  await time();
  const [full, fullSeconds] = await time();
  const [skipped, seconds] = await time({ skipsIn, auditShare: SAGE_DEFAULTS.auditShare });
  return [
    {
      name: 'd-SAGE on nine links: share of steps skipped',
      value: mean(skipped.skipped!.shares),
      atLeast: 0.68,
      atMost: 0.69,
      detail: '0.6857 in theory',
    },
    {
      name: 'd-SAGE on nine links: share of model rows saved at equal orders, with the audit',
      value: 1 - skipped.modelRows / full.modelRows,
    },
    {
      name: 'd-SAGE on nine links: share of time saved, with a model that costs nothing',
      value: 1 - seconds / fullSeconds,
      detail: `${seconds.toFixed(2)} s against ${fullSeconds.toFixed(2)} s`,
    },
  ];
}
