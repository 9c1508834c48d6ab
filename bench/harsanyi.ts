import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { explain } from '../src/analyses/explain/explain';
import { openInquiry } from '../src/analyses/explain/inquiry';
import { UNWATCHED } from '../src/analyses/job';
import { readLabels } from '../src/analyses/setup/labels';
import { agreementWith } from '../src/analyses/learned/harsanyi/audit';
import { findSpectra } from '../src/analyses/learned/harsanyi/spectrum';
import { harsanyiOf } from '../src/analyses/learned/harsanyi/stand-in';
import { Loader } from '../src/analyses/setup/loader';
import { findColumn } from '../src/data/table';
import { accuracy, standardErrorOf } from '../src/math/metrics';
import { Random } from '../src/math/random';
import { mean, range } from '../src/math/vectors';
import { applyLink } from '../src/models/links';
import { byMagnitude } from '../src/protocol/wording/describe';
import type { Options, Study } from '../src/protocol/options/options';
import type { RowExplanation } from '../src/protocol/results/results';
import { percent } from '../src/protocol/words';
import type { Figure } from './support/figure';
import { dataFile, type Folders } from './support/peers';

const MODELS = ['adult-lightgbm', 'bike-lightgbm-multiclass', 'california-xgboost', 'nhanes-xgboost'];
const TEST_SHARE = 0.2;

/** HarsanyiNet on real tables. `harsanyi-paper` has the paper's experiments on a made-up task. */
export async function run(folders: Folders): Promise<Figure[]> {
  const loader = new Loader();
  const figures = await census(folders, loader);
  for (const name of MODELS) figures.push(...(await distilled(name, studyOf(folders, name), loader)));
  for (const name of ['california-mlp', 'california-xgboost'])
    figures.push(await sparsity(name, studyOf(folders, name), loader));
  return figures;
}

function studyOf({ models }: Folders, name: string): Study {
  const [model, data, expected] = ['model.onnx', 'data.csv', 'expected.json'].map((file) =>
    path.join(models, name, file),
  );
  const { target } = JSON.parse(readFileSync(expected, 'utf8')) as { target: string };
  return { model, data, target, options: {} };
}

/** The test rows are in a file of their own, so they do not even decide when training stops. */
async function census(folders: Folders, loader: Loader): Promise<Figure[]> {
  const [header, ...lines] = readFileSync(dataFile(folders, 'adult.csv'), 'utf8').trimEnd().split('\n');
  const tested = new Random(0).shuffle(lines).splice(0, TEST_SHARE * lines.length);
  mkdirSync('out/bench', { recursive: true });
  const [data, test] = [lines, tested].map((part, at) => {
    const file = `out/bench/harsanyi-adult-${at}.csv`;
    writeFileSync(file, [header, ...part].join('\n'));
    return file;
  });
  const shapes: [string, Options][] = [
    ['default', {}],
    ["the paper's 3 blocks of 100", { blocks: 3, units: 100 }],
  ];
  const figures = [];
  for (const [name, shape] of shapes) {
    // The model only says which columns are categories.
    const study: Study = {
      ...studyOf(folders, 'adult-logistic'),
      data,
      options: { ...shape, trainOn: 'labels' },
    };
    const inquiry = await openInquiry(study, loader, UNWATCHED);
    const { trained } = await harsanyiOf(inquiry, UNWATCHED);
    const { model, encode } = inquiry.question.setup;
    const table = await loader.table(test, {});
    const { prediction } = await trained.run({ rows: encode(table).rows(range(table.rowCount)).cells });
    const labels = readLabels({ model, target: findColumn(table, 'income') })!.values;
    const score = accuracy(labels, applyLink('sigmoid', Float64Array.from(prediction), 1));
    figures.push({
      name: `adult.csv, ${name}: accuracy on ${table.rowCount} test rows, in percent`,
      value: 100 * score.value,
      atLeast: 84,
      detail: `standard error ${(100 * standardErrorOf(score)).toFixed(2)}; paper 84.57; active units ${trained.details.activity.map(percent).join(', ')}`,
    });
  }
  return figures;
}

/** On 300 rows and with no further flag, against the exact marginal values of all of them. */
async function distilled(name: string, study: Study, loader: Loader): Promise<Figure[]> {
  const rowsBy = async (options: Options): Promise<RowExplanation[]> =>
    (await explain({ ...study, options }, loader, UNWATCHED)).result.rows;
  const exact = await rowsBy({});
  const start = process.cpuUsage();
  const own = await rowsBy({ method: 'harsanyinet' });
  const seconds = process.cpuUsage(start).user / 1e6;
  const { leadingAgreement, valueError } = agreementWith(
    { rows: exact, sent: 0 },
    own.flatMap(({ values }) => values),
  );
  const sameLeader = mean(
    own.map(({ values }, row) => Number(byMagnitude(values)[0] === byMagnitude(exact[row].values)[0])),
  );
  return [
    {
      name: `${name}, distilled: share of each row's 3 leading features that it names`,
      value: leadingAgreement,
      atLeast: 0.8,
      detail: `same first feature in ${percent(sameLeader)}; values ${percent(valueError)} off; ${seconds.toFixed(0)} s`,
    },
  ];
}

async function sparsity(name: string, study: Study, loader: Loader): Promise<Figure> {
  const { rows } = await findSpectra(await openInquiry(study, loader, UNWATCHED), range(50), UNWATCHED);
  return {
    name: `${name}: share of the interactions that hold 95% of the strength`,
    value: mean(rows.map(({ salient, count }) => salient / count)),
    detail: `${rows.length} rows; the paper finds that few matter`,
  };
}
