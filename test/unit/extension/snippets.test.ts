import { describe, expect, test } from 'vitest';
import { snippetFor } from '../../../src/extension/export/snippets';
import { attrixJson, scratchFolder } from '../../support/cli';
import { expectClose } from '../../support/numbers';
import { lacks, PYTHON, runPython } from '../../support/python';

const scratch = scratchFolder();
const reason = lacks(['skl2onnx', 'onnxmltools', 'onnxruntime', 'xgboost', 'lightgbm']);
const noTorch = lacks(['torch', 'onnxscript']);

const TRAIN = `
import os, sys
sys.path.insert(0, "scripts/fixtures")
import joblib, lightgbm, xgboost
from sklearn.compose import make_column_transformer
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler
from synthetic import houses, weather

os.chdir(sys.argv[1])
mixed, plain = houses("binary"), weather("binary")
mixed.table.to_csv("houses.csv", index=False)
plain.table.to_csv("weather.csv", index=False)
encode = make_column_transformer((StandardScaler(), ["floor area"]), (OneHotEncoder(), ["heating type"]))
pipeline = make_pipeline(encode, LogisticRegression()).fit(mixed.x[["floor area", "heating type"]], mixed.y)
joblib.dump(pipeline, "pipeline.joblib")
booster = xgboost.XGBClassifier(n_estimators=5).fit(plain.x, plain.y)
booster.save_model("xgboost.json")
joblib.dump(booster, "xgboost.pkl")
booster = lightgbm.LGBMClassifier(n_estimators=5, verbose=-1).fit(plain.x, plain.y)
booster.booster_.save_model("lightgbm.txt")
joblib.dump(booster, "lightgbm.pkl")
`;

const NETWORK = `
import sys, torch
network = torch.nn.Sequential(torch.nn.Linear(6, 4), torch.nn.ReLU(), torch.nn.Linear(4, 1), torch.nn.Sigmoid())
torch.save(network, sys.argv[1])
`;

test('a name stays text in the script', () => {
  const subject = { model: 'a"\nimport evil #\\.pkl', data: 'b.csv', onnx: 'c.onnx' };
  expect(snippetFor('scikit-learn', subject)).toContain('\nMODEL = "a\\"\\nimport evil #\\\\.pkl"\n');
});

describe.skipIf(reason)(`the scripts${reason ? ` (skipped: ${reason})` : ''}`, () => {
  let isTrained;
  async function exportBy(framework, name, table) {
    isTrained ??= runPython(TRAIN, scratch(''));
    const [model, data, onnx] = [name, table, `${name}.onnx`].map((file) => scratch(file));
    const printed = runPython(snippetFor(framework, { model, data, onnx, target: 'target' }));
    expect(Number(/at most (.*)\.$/m.exec(printed)[1])).toBeLessThan(1e-5);
    const predict = (file) =>
      attrixJson('predict', '--model', file, '--data', data, '--target', 'target', '--python', PYTHON);
    const exported = await predict(onnx);
    expect(exported.classes).toEqual(['0', '1']);
    return { exported, predictOriginal: () => predict(model) };
  }

  test.each([
    ['scikit-learn', 'pipeline.joblib', 'houses.csv', 'python'],
    ['XGBoost', 'xgboost.json', 'weather.csv', 'attrix'],
    ['XGBoost', 'xgboost.pkl', 'weather.csv', 'attrix'],
    ['LightGBM', 'lightgbm.txt', 'weather.csv', 'attrix'],
    ['LightGBM', 'lightgbm.pkl', 'weather.csv', 'attrix'],
  ])('for %s export %s', async (framework, name, table, runtime) => {
    const { exported, predictOriginal } = await exportBy(framework, name, table);
    const original = await predictOriginal();
    expect(original.runtime).toBe(runtime);
    expectClose(exported.predictions.flat(), original.predictions.flat(), 1e-5);
  });

  test.skipIf(noTorch)('for PyTorch export a network (needs torch)', async () => {
    runPython(NETWORK, scratch('network.pt'));
    await exportBy('PyTorch', 'network.pt', 'weather.csv');
  });
});
