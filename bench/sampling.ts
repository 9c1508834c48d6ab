import path from 'node:path';
import { explain } from '../src/analyses/explain/explain';
import { UNWATCHED } from '../src/analyses/job';
import { Loader } from '../src/analyses/loader';
import { mean, norm, range } from '../src/math/vectors';
import { INTERVAL_WIDTH } from '../src/protocol/describe';
import type { Options } from '../src/protocol/options';
import type { RowExplanation } from '../src/protocol/results';
import type { Figure } from './figure';
import { type Folders, modelFolder, python } from './peers';

const BUDGET = 50_000;
const SEEDS = 10;
const PEER_SEEDS = 4;

/** Black-box error beside shap's Kernel explainer at equal model rows, on 5 rows against a background of 100. */
export async function run(folders: Folders): Promise<Figure[]> {
  return [
    ...(await compare('network, 18 features', modelFolder(folders, 'nhanes-mlp', 'nhanes.csv'), 'exact')),
    ...(await compare('trees, 108 features', modelFolder(folders, 'adult-wide-trees', 'adult.csv'), 'tree')),
  ];
}

async function compare(name: string, folder: string, exactMethod: Options['method']): Promise<Figure[]> {
  const [model, data, background] = ['model.onnx', 'data.csv', 'background.csv'].map((file) =>
    path.join(folder, file),
  );
  const loader = new Loader();
  const rowsBy = async (options: Options): Promise<RowExplanation[]> =>
    (await explain({ model, data, background, oneHot: false, options }, loader, UNWATCHED)).result.rows;
  const truth = (await rowsBy({ method: exactMethod })).map(({ values }) => values);
  const errorOf = (values: number[], row: number): number =>
    norm(values.map((value, at) => value - truth[row][at])) / norm(truth[row]);

  const errors: number[] = [];
  const covered: number[] = [];
  for (const seed of range(SEEDS)) {
    const rows = await rowsBy({ method: 'sampled', budget: BUDGET, seed });
    for (const { row, values, standardErrors } of rows) {
      errors.push(errorOf(values, row));
      values.forEach((value, at) => {
        // A value that is known to be zero would count as covered for free.
        if (standardErrors[at] === 0 && Math.abs(truth[row][at] - value) < 1e-7) return;
        covered.push(+(Math.abs(value - truth[row][at]) <= INTERVAL_WIDTH * standardErrors[at]));
      });
    }
  }
  const peerError = mean(
    python<number[][][]>('run_kernel.py', folder, BUDGET, PEER_SEEDS).flatMap((rows) => rows.map(errorOf)),
  );
  return [
    {
      name: `${name}: error as a share of shap's`,
      value: mean(errors) / peerError,
      atMost: 0.333,
      detail: `${mean(errors).toFixed(4)} against ${peerError.toFixed(4)}`,
    },
    { name: `${name}: coverage of 95% intervals`, value: mean(covered), atLeast: 0.9, atMost: 0.99 },
  ];
}
