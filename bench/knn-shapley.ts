import { readFileSync } from 'node:fs';
import { Loader } from '../src/analyses/setup/loader';
import { readValuation } from '../src/analyses/value/valuation';
import { knnShapleySums } from '../src/estimators/rows/knn-shapley';
import { Random } from '../src/math/random';
import { norm } from '../src/math/vectors';
import { VALUE_DEFAULTS } from '../src/protocol/options/row-value';
import type { Figure } from './support/figure';
import { dataFile, type Folders, pythonWithNumpy1 } from './support/peers';
import { handOver, quickest, speedFigure, type Timed } from './support/race';

const TRAINING_ROWS = 5000;
const VALIDATION_ROWS = 1000;
const TARGET = 'income';

/** KNN-Shapley on Adult, beside pyDVL. Reading the files is left out on both sides. */
export async function run(folders: Folders): Promise<Figure[]> {
  const [header, ...lines] = readFileSync(dataFile(folders, 'adult.csv'), 'utf8').trim().split(/\r?\n/);
  new Random(0).shuffle(lines);
  // pyDVL breaks ties arbitrarily, where Attrix shares the places. Rows that differ in fnlwgt hardly ever tie.
  const weightColumn = header.split(',').indexOf('fnlwgt');
  const untied = [...new Map(lines.map((line) => [line.split(',')[weightColumn], line])).values()];
  const data = handOver('adult-training.csv', [header, ...untied.slice(0, TRAINING_ROWS)].join('\n'));
  const validation = handOver('adult-validation.csv', [header, ...untied.slice(-VALIDATION_ROWS)].join('\n'));
  const { neighbours } = VALUE_DEFAULTS;
  const theirs = pythonWithNumpy1<Timed>('run_pydvl.py', data, validation, TARGET, neighbours);

  const study = { data, validation, target: TARGET, options: {} };
  const { training, wholeValidation, columns, classes } = await readValuation(study, new Loader());
  const lesson = {
    training,
    reference: training,
    queries: wholeValidation.rows,
    categorical: columns.map(({ kind }) => kind === 'category'),
    outputs: classes.length,
    neighbours,
  };
  const ours = await quickest(3, () => knnShapleySums(lesson, wholeValidation));
  const gaps = ours.values.map((sum, row) => sum / VALIDATION_ROWS - theirs.values[row]);
  return [
    speedFigure("times pyDVL's speed, 5,000 x 1,000 rows", ours.seconds, theirs.seconds, 10),
    {
      name: 'relative distance from its values',
      value: norm(gaps) / norm(theirs.values),
      atMost: 1e-4,
      detail: 'Attrix rounds distances to single precision',
    },
  ];
}
