import { describe, expect, test } from 'vitest';
import { attrixJson, modelFolders } from '../../support/cli';
import { expectClose, relativeGap } from '../../support/numbers';

const FAST_REAL_MODELS = {
  'adult-lightgbm': { method: 'tree', scale: 'logit' },
  'adult-logistic': { method: 'linear', scale: 'logit' },
  'bike-catboost': { method: 'tree', scale: 'output' },
  'bike-lightgbm-multiclass': { method: 'tree', scale: 'logit' },
  'california-ridge': { method: 'linear', scale: 'output' },
  'california-xgboost': { method: 'tree', scale: 'output' },
  'nhanes-forest': { method: 'tree', scale: 'output' },
  'nhanes-xgboost': { method: 'tree', scale: 'logit' },
};

function checkAgainstReference({ name, expected, flags, withBackground }) {
  test('predicts as the reference does', async () => {
    const result = await attrixJson('predict', ...flags);
    expect(result.classes).toEqual(expected.classes);
    expectClose(result.predictions, expected.predictions, 1e-5);
  });

  test.each([...new Set(expected.explanations.map(({ scale }) => scale))])(
    'explains on the %s scale',
    async (scale) => {
      const references = expected.explanations.filter((reference) => reference.scale === scale);
      const rows = references.map(({ row }) => row).join();
      const result = await attrixJson('explain', ...withBackground, '--rows', rows, '--scale', scale);
      expect(result.features).toEqual(expected.features);
      expect(result.warnings.join()).not.toContain('stepped aside');

      const tolerance = scale === 'logit' ? 1e-3 : 1e-4;
      references.forEach((reference, index) => {
        const { prediction, baseline, values, standardErrors, exact } = result.rows[index];
        expectClose([prediction, baseline], [reference.prediction, reference.baseline], tolerance);
        if (exact) return expectClose(values, reference.values, tolerance);
        expect(relativeGap(values, reference.values)).toBeLessThan(0.05);
        values.forEach((value, feature) => {
          expect(Math.abs(value - reference.values[feature])).toBeLessThan(
            4 * standardErrors[feature] + 1e-6,
          );
        });
      });
    },
  );

  const fast = expected.fast ?? FAST_REAL_MODELS[name];
  if (!fast) return;
  test(`takes the ${fast.method} path by default`, async () => {
    expect(await attrixJson('explain', ...withBackground)).toMatchObject({ ...fast, exact: true });
  });
}

describe.each(modelFolders('test/fixtures/models'))('$name', checkAgainstReference);

const REAL_MODELS = process.env.ATTRIX_MODELS ?? '../shared/models';
const realModels = modelFolders(REAL_MODELS);
describe.each(realModels)('$name', checkAgainstReference);
if (realModels.length === 0) test.skip(`full-size models: there are none in ${REAL_MODELS}`, () => {});
