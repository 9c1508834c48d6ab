import { readFileSync } from 'node:fs';
import { drift } from '../src/analyses/drift/drift';
import { UNWATCHED } from '../src/analyses/job';
import { Loader } from '../src/analyses/setup/loader';
import { RATIO_BOOSTING } from '../src/estimators/drift/ratios';
import { REGRESSION_BOOSTING } from '../src/estimators/drift/regressions';
import { BINS, STOPPING_STRIDE } from '../src/estimators/drift/split';
import { largestMagnitude } from '../src/math/vectors';
import type { Figure } from './support/figure';
import { dataFile, type Folders, pythonWithNumpy1 } from './support/peers';
import { handOver, quickest, speedFigure, type Timed } from './support/race';

/** Each is taken to be caused by all before it, which is what DoWhy's estimator assumes of any graph. */
const NODES = ['hour', 'workingday', 'temp', 'humidity', 'count'];

/**
 * Multiply-robust change attribution between the two years of the bike data, beside DoWhy. It gets Attrix's folds
 * and sizes of trees, with which it is several times quicker than with its own. It fits new learners for each
 * change vector, where Attrix shares them. Only Attrix starts from a smooth fit, and finds standard errors.
 */
export async function run(folders: Folders): Promise<Figure[]> {
  const [data, fresh] = writeYears(folders);
  const loader = new Loader();
  const ours = await quickest(5, () =>
    drift({ data, new: fresh, target: 'count', options: {} }, loader, UNWATCHED),
  );
  const { folds, values, standardErrors } = ours.values;
  const learners = [REGRESSION_BOOSTING, RATIO_BOOSTING].map(inScikitLearn);
  const theirs = pythonWithNumpy1<Timed>('run_dowhy.py', data, fresh, folds, ...learners);

  const text = (shares: number[]): string => shares.map((share) => share.toFixed(1)).join(', ');
  return [
    speedFigure("times DoWhy's speed, five nodes", ours.seconds, theirs.seconds, 5),
    {
      name: "largest difference from its shares, in Attrix's standard errors",
      value: largestMagnitude(values.map((value, at) => (value - theirs.values[at]) / standardErrors[at])),
      atMost: 2,
      detail: `${text(values)} against ${text(theirs.values)}; errors ${text(standardErrors)}`,
    },
  ];
}

function writeYears(folders: Folders): string[] {
  const [header, ...rows] = readFileSync(dataFile(folders, 'bike-hourly.csv'), 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  return ['2011', '2012'].map((year) => {
    const own = rows.filter((row) => row[header.indexOf('year')] === year);
    const lines = [header, ...own].map((row) => NODES.map((node) => row[header.indexOf(node)]).join());
    return handOver(`bike-${year}.csv`, lines.join('\n'));
  });
}

function inScikitLearn(boosting: typeof RATIO_BOOSTING): string {
  return JSON.stringify({
    max_iter: boosting.rounds,
    learning_rate: boosting.learningRate,
    max_depth: boosting.depth,
    max_leaf_nodes: null,
    min_samples_leaf: boosting.leastLeafRows,
    l2_regularization: boosting.ridge,
    max_bins: BINS,
    early_stopping: true,
    n_iter_no_change: boosting.patience,
    validation_fraction: 1 / STOPPING_STRIDE,
    random_state: 0,
  });
}
