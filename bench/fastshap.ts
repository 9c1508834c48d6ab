import { readFileSync } from 'node:fs';
import path from 'node:path';
import { explain } from '../src/analyses/explain/explain';
import { UNWATCHED } from '../src/analyses/job';
import { Loader } from '../src/analyses/setup/loader';
import { mean, norm } from '../src/math/vectors';
import { INTERVAL_WIDTH } from '../src/protocol/wording/describe';
import type { Options, Study } from '../src/protocol/options/options';
import type { ExplainResult } from '../src/protocol/results/results';
import { percent } from '../src/protocol/words';
import type { Figure } from './support/figure';
import { dataFile, type Folders } from './support/peers';

/** Ready-made models with 300 rows each, and whether their background file is used. */
const SMALL = [
  ['california-xgboost', false],
  ['california-mlp', true],
  ['adult-lightgbm', true],
  ['nhanes-xgboost', false],
] as const;

/** FastSHAP's speed on a whole table, and its error on small ones. */
export async function run(folders: Folders): Promise<Figure[]> {
  const figures = await onAdult(folders);
  for (const [name, hasBackground] of SMALL) figures.push(await onSmallTable(folders, name, hasBackground));
  return figures;
}

async function onAdult(folders: Folders): Promise<Figure[]> {
  const model = path.join(folders.models, 'adult-lightgbm/model.onnx');
  const loader = new Loader();
  const timed = async (rows: string): Promise<{ result: ExplainResult; seconds: number }> => {
    const options: Options = { method: 'fastshap', scale: 'output', rows };
    const start = performance.now();
    const { result } = await explain(
      { model, data: dataFile(folders, 'adult.csv'), target: 'income', options },
      loader,
      UNWATCHED,
    );
    return { result, seconds: (performance.now() - start) / 1000 };
  };
  const [first, all] = [await timed('0'), await timed('all')];
  const error = percent(first.result.standIns![0].fit.relativeError);
  return [
    {
      name: 'seconds to train and audit FastSHAP on adult.csv',
      value: first.seconds,
      atMost: 60,
      detail: `LightGBM's probabilities; ${error} off on held-out rows`,
    },
    {
      name: 'rows that it then explains in a second',
      value: all.result.rows.length / all.seconds,
      atLeast: 10_000,
      detail: "with the model's own predictions",
    },
  ];
}

export async function onSmallTable(folders: Folders, name: string, hasBackground: boolean): Promise<Figure> {
  const file = (own: string): string => path.join(folders.models, name, own);
  const { target } = JSON.parse(readFileSync(file('expected.json'), 'utf8')) as { target: string };
  const study: Study = { model: file('model.onnx'), data: file('data.csv'), target, options: {} };
  if (hasBackground) study.background = file('background.csv');
  const loader = new Loader();
  const by = async (options: Options): Promise<ExplainResult> =>
    (await explain({ ...study, options }, loader, UNWATCHED)).result;
  const [found, truth] = [await by({ method: 'fastshap' }), await by({})];
  const exact = truth.rows.flatMap(({ values }) => values);
  const gaps = found.rows.flatMap(({ values }) => values).map((value, at) => value - exact[at]);
  const errors = found.rows.flatMap(({ standardErrors }) => standardErrors);
  const covered = mean(gaps.map((gap, at) => Number(Math.abs(gap) <= INTERVAL_WIDTH * errors[at])));
  return {
    name: `relative error over 300 rows of ${name}${hasBackground ? ', with its background' : ''}`,
    value: norm(gaps) / norm(exact),
    atMost: 0.2,
    detail: `${percent(found.standIns![0].fit.relativeError)} on the held-out rows; the intervals hold ${percent(covered)} of the values`,
  };
}
