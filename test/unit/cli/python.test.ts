import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { importance } from '../../../src/analyses/importance/importance';
import { UNWATCHED } from '../../../src/analyses/job';
import { Loader } from '../../../src/analyses/setup/loader';
import { valueRows } from '../../../src/analyses/value/rows/value-rows';
import { terminalHost } from '../../../src/cli/python';
import { setPythonHost } from '../../../src/models/python/host';
import { attrix, attrixJson, fixture, SAMPLE, scratchFolder } from '../../support/cli';
import { expectClose } from '../../support/numbers';
import { lacks, PYTHON } from '../../support/python';

const scratch = scratchFolder();
const reason = lacks(['sklearn', 'pandas']);
const table = scratch('rows.csv', 'a,b,kind\n1,2.5,x\n3,,y\n5,0.5,\n');
const numbers = scratch('numbers.csv', 'a,b\n1,2\n3,5\n');
const inPython = (model, data) => ['--python', PYTHON, '--model', model, '--data', data];

/** Pickles the pipeline behind `columns-mixed-linear`. Its own `model` is a small one, scored without each row. */
const TRAIN = `
import json, sys
from pathlib import Path
sys.path.insert(0, "scripts/fixtures")
import joblib, pandas as pd
from sklearn.base import clone
from sklearn.compose import make_column_transformer
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import log_loss
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MinMaxScaler, OneHotEncoder, OrdinalEncoder, RobustScaler, StandardScaler
from synthetic import houses

here = Path(__file__).parent
data = houses("binary")
encode = make_column_transformer(
    (MinMaxScaler(), ["floor area"]),
    (RobustScaler(), ["energy use"]),
    (StandardScaler(), ["year-built"]),
    (OneHotEncoder(sparse_output=False, drop="first"), ["heating type", "post-code"]),
    (OrdinalEncoder(categories=[["poor", "fair", "good"]]), ["condition"]),
    ("passthrough", ["has garden"]),
)
model = make_pipeline(encode, LogisticRegression(C=0.1)).fit(data.x, data.y)
joblib.dump(model, here / "model.joblib")

leaky = data.table.assign(leak=data.table.target)
inputs = ["energy use", "heating type", "leak"]
encode = make_column_transformer(("passthrough", inputs[:1]), (OneHotEncoder(), inputs[1:2]))
model = make_pipeline(encode, LogisticRegression()).fit(leaky[inputs], leaky.target)

rows, judged = leaky[:37].groupby("target").head(3), leaky[37:62]
for part, name in ((rows, "training"), (judged, "validation"), (leaky, "whole")):
    part.to_csv(here / f"{name}.csv", index=False)
def worth(part):
    copy = clone(model).set_params(columntransformer__onehotencoder__handle_unknown="ignore")
    copy.fit(part[inputs], part.target)
    return -log_loss(judged.target, copy.predict_proba(judged[inputs]))
(here / "left-out.json").write_text(json.dumps([worth(rows) - worth(rows.drop(row)) for row in rows.index[:4]]))

from attrix_loading import describe_categories
from sklearn.ensemble import HistGradientBoostingClassifier
frame = leaky[inputs]
def knows(model, x=frame):
    return describe_categories(model.fit(x, leaky.target), inputs)["heating type"]["known"]
def encoding(columns):
    return make_pipeline(make_column_transformer((OneHotEncoder(), columns)), LogisticRegression())
known = [knows(encoding(columns)) for columns in ([1], [False, True, False], slice(1, 2), frame.columns[1:2])]
known.append(knows(encoding([1]), frame.to_numpy()))
known.append(knows(HistGradientBoostingClassifier(max_iter=1, categorical_features=inputs[1:2])))
(here / "known.json").write_text(json.dumps([sorted(set(frame["heating type"])), *known]))
`;

const FUNCTIONS = `
import ctypes, os, sys
print("on import")

def noisy(rows):
    print("from Python")
    os.write(1, b"from below Python\\n")
    assert sys.stdin.read() == ""
    assert [str(rows[name].dtype) for name in ("a", "b")] == ["int64", "float64"]
    return rows.a * 2 + rows.b.fillna(100) + (rows.kind == "y") * 10 + rows.kind.isna() * 20

def broken(rows):
    return input()

class crash:
    def predict(rows):
        print("last words")
        os._exit(7)
`;

describe.skipIf(reason)(`models in Python${reason ? ` (skipped: ${reason})` : ''}`, () => {
  const script = scratch('functions.py', FUNCTIONS);
  const pickle = scratch('model.joblib');
  // Importing scikit-learn is slow, so one interpreter trains the models and serves both tests of the learner.
  const loader = new Loader();
  const own = { model: `${scratch('train.py', TRAIN)}:model`, data: scratch('whole.csv'), target: 'target' };
  beforeAll(async () => {
    setPythonHost(terminalHost(PYTHON, () => {}));
    await loader.model(own);
  });

  test("the model as the learner gives scikit-learn's own leave-one-out values", async () => {
    const tables = { data: scratch('training.csv'), validation: scratch('validation.csv') };
    const options = { learner: 'model', valueMethod: 'leave-one-out', valueMetric: 'cross-entropy' };
    const { values, learner, facts } = await valueRows({ ...own, ...tables, options }, loader, UNWATCHED);
    expect(learner).toBe('model');
    expect(facts['Stand-in']).not.toContain('cannot be refitted');
    expectClose(values.slice(0, 4), JSON.parse(readFileSync(scratch('left-out.json'), 'utf8')), 1e-5);
  });

  test("a pipeline's categories are found however it picks their columns, and another is reported", async () => {
    const [levels, ...found] = JSON.parse(readFileSync(scratch('known.json'), 'utf8'));
    expect(found).toEqual(Array(6).fill(levels));
    const text = readFileSync(own.data, 'utf8').trimEnd().split('\n');
    const data = scratch(
      'peat.csv',
      [...text, text[1].replace(new RegExp(levels.join('|')), 'peat')].join('\n'),
    );
    expect((await loader.setup({ ...own, data })).warnings.join()).toMatch(/does not know "peat"/);
  });

  test('retraining refits the model itself', async () => {
    const options = { importanceMethod: 'retraining', learner: 'model' };
    const { features, values, facts } = await importance({ ...own, options }, loader, UNWATCHED);
    expect(facts.Learner).toMatch(/own LogisticRegression/);
    // Any other learner would live on the leak, which this pipeline drops.
    expect(features).toEqual(['energy use', 'heating type', 'leak']);
    expect(values[0]).toBeGreaterThan(0.01);
    expect(values[2]).toBe(0);
  });

  test('a pickled pipeline and its ONNX export give the same attributions', async () => {
    const { withBackground } = fixture('columns-mixed-linear');
    const asked = [...withBackground, '--rows', '0-1', '--scale', 'logit'];
    const exported = await attrixJson('explain', ...asked);
    const pickled = await attrixJson('explain', ...asked, '--model', pickle, '--python', PYTHON);
    expect(pickled).toMatchObject({
      runtime: 'python',
      exact: true,
      warnings: [],
      features: exported.features,
    });
    const numbersOf = ({ rows }) => rows.flatMap(({ values, baseline }) => [...values, baseline]);
    expectClose(numbersOf(pickled), numbersOf(exported), 1e-4);
  });

  test('a function gets a typed data frame, its prints do no harm, and the run is announced once', async () => {
    const { code, stdout, stderr } = await attrix('predict', ...inPython(`${script}:noisy`, table), '--json');
    expect(code, stderr).toBe(0);
    expect(JSON.parse(stdout).predictions).toEqual([4.5, 116, 30.5]);
    expect(stderr).toMatch(/on import\n[^]*from below Python/);
    expect(stderr.match(/runs its code in Python/g)).toHaveLength(1);
  });

  test("a function may want an array, squeeze a single row's answer, and import from the current folder", async () => {
    const model = `${scratch('array.py', 'import scripts.fixtures\ndef f(x):\n    return (x[:, 0] * x[:, 1]).squeeze()\n')}:f`;
    const { rows } = await attrixJson('explain', ...inPython(model, numbers), '--rows', 1);
    expectClose(rows[0].values, [3.5, 3], 1e-12);
  });

  test.each([
    [':broken', /EOFError.*\n\n.*no standard input.*\n\nTraceback[^]*functions\.py", line 13, in broken/],
    [':crash', /stopped unexpectedly \(exit code 7\)[^]*last words/],
    [':absent', /names nothing in its file, which defines noisy, broken, crash/],
    ['', /as in functions\.py:predict/],
  ])('functions.py%s ends with the cause', async (member, message) => {
    const { code, stderr } = await attrix('predict', ...inPython(script + member, table));
    expect(stderr).toMatch(message);
    expect(code).toBe(2);
  });

  test('a truncated pickle ends with the cause', async () => {
    const model = scratch('cut.pkl', '(lp0\nI1\n');
    expect((await attrix('predict', ...inPython(model, table))).stderr).toMatch(/no pickle, or is truncated/);
  });
});

const noBooster = lacks(['lightgbm', 'pandas']);

test.skipIf(noBooster)('a booster that Python must run gets its categories (needs lightgbm)', async () => {
  const source = `
import lightgbm, pandas as pd
rows = pd.DataFrame({"a": [1, 3, 5] * 9, "kind": list("xyy") * 9}).astype("category")
settings = {"linear_tree": True, "min_data": 1, "min_data_per_group": 1, "learning_rate": 1, "verbose": -1}
model = lightgbm.train(settings, lightgbm.Dataset(rows, [0, 10, 20] * 9), 1)
`;
  const flags = inPython(
    `${scratch('booster.py', source)}:model`,
    scratch('codes.csv', 'a,kind\n5,y\n3,y\n'),
  );
  const { runtime, predictions } = await attrixJson('predict', ...flags);
  expect(runtime).toBe('python');
  expectClose(predictions, [20, 10], 1e-4);
});

test('a missing interpreter is named, with the remedy', async () => {
  const flags = ['--model', scratch('any.pkl', 'x'), '--data', table, '--python', scratch('no-python')];
  const { code, stderr } = await attrix('predict', ...flags);
  expect(stderr).toMatch(/no-python" cannot be started: there is no such program.*--python/);
  expect(code).toBe(2);
});

test('a program that is no Python is named, with the remedy', async () => {
  const flags = ['--model', scratch('any.pkl', 'x'), '--data', table, '--python', process.execPath];
  expect((await attrix('predict', ...flags)).stderr).toMatch(/needs Python 3\.8.*ended at once.*--python/);
});

test('a study cannot name the interpreter', async () => {
  const study = scratch(
    'a.attrix.json',
    JSON.stringify({ schemaVersion: 1, model: 'any.pkl', data: 'rows.csv', python: 'x' }),
  );
  const { code, stderr } = await attrix('predict', study);
  expect(stderr).toMatch(/^error: .*"python"/);
  expect(code).toBe(2);
});

test('only an estimator can be the learner', async () => {
  const { code, stderr } = await attrix(
    'value',
    'rows',
    ...SAMPLE,
    '--target',
    'outcome',
    '--learner',
    'model',
  );
  expect(stderr).toMatch(/model\.onnx does not say how it was trained/);
  expect(code).toBe(2);
});
