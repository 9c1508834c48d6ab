import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { UNWATCHED } from '../src/analyses/job';
import { Loader } from '../src/analyses/setup/loader';
import { counterfactuals } from '../src/analyses/probe/counterfactuals';
import { CHANGE_COST } from '../src/estimators/probe/trials';
import { mean, range } from '../src/math/vectors';
import type { Options } from '../src/protocol/options/options';
import type { Figure } from './support/figure';
import type { Folders } from './support/peers';

const MODELS = ['california-xgboost', 'california-mlp', 'adult-lightgbm'];
/** Too few to try every change, on any of the models. */
const BUDGET = 10_000;
const ROWS = 6;
/** The rows whose values may be used. Trying every pair of them must stay affordable. */
const TABLE_ROWS = 100;

/** The counterfactual search, against trying every change to up to two features. */
export async function run(folders: Folders): Promise<Figure[]> {
  const loader = new Loader();
  const figures = [];
  mkdirSync('out/bench', { recursive: true });
  for (const name of MODELS) {
    const [model, whole, expected] = ['model.onnx', 'data.csv', 'expected.json'].map((file) =>
      path.join(folders.models, name, file),
    );
    const data = `out/bench/probe-${name}.csv`;
    writeFileSync(
      data,
      readFileSync(whole, 'utf8')
        .split('\n', TABLE_ROWS + 1)
        .join('\n'),
    );
    const { target } = JSON.parse(readFileSync(expected, 'utf8')) as { target: string };
    const leastSize = async (row: number, options: Options): Promise<number> => {
      const study = { model, data, target, options: { mostChanges: 2, ...options } };
      const { counterfactuals: found } = await counterfactuals(study, row, loader, UNWATCHED);
      const sizes = found.map(({ distance, changes }) => distance + CHANGE_COST * changes.length);
      return Math.min(...sizes);
    };
    const ratios = [];
    for (const row of range(ROWS)) {
      const truth = await leastSize(row, { budget: 1e8 });
      if (truth < Infinity) ratios.push((await leastSize(row, { budget: BUDGET })) / truth);
    }
    figures.push({
      name: `${name}: size of the first counterfactual over the least possible`,
      value: mean(ratios),
      atMost: 1.05,
      detail: `${ratios.length} rows, worst ${Math.max(...ratios).toFixed(3)}`,
    });
  }
  return figures;
}
