/** Gaussian conditional values beside shapiq's, at equal error. */
import { existsSync } from 'node:fs';
import path from 'node:path';
import { Loader } from '../src/analyses/setup/loader';
import { mean, norm, range } from '../src/math/vectors';
import type { Options } from '../src/protocol/options/options';
import { inMilliseconds, prepare, spreadsOf } from './support/black-boxes';
import type { Figure } from './support/figure';
import { type Folders, python } from './support/peers';

const TARGET = 'MedHouseVal';
const ROW_COUNT = 8;
const SEEDS = 12;
const PILOT_BUDGET = 50_000;
/** The budget is aimed this far below the peer's error, as both errors are estimates. */
const MARGIN = 0.88;

/** By row, then seed. */
type Runs = { seconds: number; values: number[] }[][];

const meanOf = (runs: Runs[number]): number[] =>
  runs[0].values.map((_, at) => mean(runs.map(({ values }) => values[at])));

/** Both sides are unbiased, so the error is the spread over seeds, as a share of the values' length. */
const errorOf = (runs: Runs): number =>
  mean(runs.map((own) => norm(spreadsOf(own.map(({ values }) => values))) / norm(meanOf(own))));

const secondsOf = (runs: Runs): number => mean(runs.flat().map(({ seconds }) => seconds));

export async function run(folders: Folders): Promise<Figure[]> {
  const folder = path.join(folders.models, 'california-mlp');
  const [model, data] = ['model.onnx', 'data.csv'].map((file) => path.join(folder, file));
  if (!existsSync(model)) {
    console.error(`  Skipped: there is no ${model}.`);
    return [];
  }
  const loader = new Loader();
  const runsAt = async (budget: number, firstSeed: number): Promise<Runs> => {
    const runs = range(ROW_COUNT).map((): Runs[number] => []);
    for (let seed = firstSeed; seed < firstSeed + SEEDS; seed++) {
      const options: Options = { game: 'conditional', sampler: 'gaussian', budget, tolerance: 1e-9, seed };
      const explain = await prepare({ model, data, background: data, target: TARGET, options }, loader);
      const start = performance.now();
      const { rows } = await explain(ROW_COUNT);
      const seconds = (performance.now() - start) / 1000 / ROW_COUNT;
      for (const { row, values } of rows) runs[row].push({ seconds, values });
    }
    return runs;
  };

  const peer = python<{ runs: Runs; modelRows: number; way: string }>(
    'run_gaussian.py',
    folder,
    TARGET,
    ROW_COUNT,
    SEEDS,
  );
  const pilot = await runsAt(PILOT_BUDGET, SEEDS);
  const budget = Math.ceil(PILOT_BUDGET * (errorOf(pilot) / (MARGIN * errorOf(peer.runs))) ** 2);
  const own = await runsAt(budget, 0);
  return [
    {
      name: "Error as a share of shapiq's",
      value: errorOf(own) / errorOf(peer.runs),
      atMost: 1,
      detail: `${errorOf(own).toFixed(4)} in ${budget} model rows, against ${errorOf(peer.runs).toFixed(4)} in ${peer.modelRows}`,
    },
    {
      name: "Speed as a multiple of shapiq's",
      value: secondsOf(peer.runs) / secondsOf(own),
      atLeast: 2,
      detail: `${inMilliseconds(secondsOf(own))} a row, against ${inMilliseconds(secondsOf(peer.runs))} on ${peer.way}`,
    },
    {
      name: "Relative distance from shapiq's values, but for an even share of the baselines' difference",
      value: mean(own.map((runs, row) => distance(meanOf(runs), meanOf(peer.runs[row])))),
      atMost: 0.05,
    },
  ];
}

/** No players are worth the mean prediction of the table in Attrix, and of the fitted normal in shapiq. */
function distance(own: number[], other: number[]): number {
  const gaps = own.map((value, at) => value - other[at]);
  return norm(gaps.map((gap) => gap - mean(gaps))) / norm(other);
}
