import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/math/random';
import { range } from '../../../src/math/vectors';
import { attrix, attrixJson, fixture, SAMPLE, scratchFolder } from '../../support/cli';
import { node, onnxModel } from '../../support/onnx';

const file = scratchFolder();

/** y = 1.5 a + 1.2 b + c + noise, where a and b have correlation 0.5. The variance is 7.49. */
function linearData(name, count, seed) {
  const random = new Random(seed);
  const lines = range(count).map(() => {
    const [a, own, c, noise] = range(4).map(() => random.normal());
    const b = 0.5 * a + Math.sqrt(0.75) * own;
    return [a, b, c, 1.5 * a + 1.2 * b + c + noise].join();
  });
  return file(name, ['a,b,c,y', ...lines].join('\n'));
}
const linearModel = (name, weights) =>
  file(name, onnxModel(3, [node('MatMul', ['x', 'w'], 'y')], { w: [[3, 1], weights] }));

const DATA = ['--data', linearData('data.csv', 1200, 1), '--target', 'y'];
const TRAIN = ['--train', linearData('train.csv', 1200, 2)];
const LINEAR = ['--model', linearModel('model.onnx', [1.5, 1.2, 1]), ...DATA];
const FEW = ['--rows', '0-199', '--trees', 20];
const NEEDED = [1.6875, 1.08, 1];
const shares = (values, variance) => values.map((value) => value / variance);

const importance = (method, ...flags) => attrixJson('importance', '--method', method, ...flags);

/** `slack` allows for the bias of a fit, which no standard error covers. */
function expectWithinError({ values, standardErrors }, truth, slack = 0) {
  truth.forEach((value, at) => {
    expect(Math.abs(values[at] - value)).toBeLessThan(3 * standardErrors[at] + slack * value);
    expect(standardErrors[at]).toBeLessThan(value / 4);
  });
}

describe('importance by forests and refits', () => {
  it.each([
    ['permutation', LINEAR, [4.5, 2.88, 2], 0],
    ['dropout', LINEAR, [2.25, 1.44, 1], 0],
    ['warm-start', [...LINEAR, ...TRAIN], NEEDED, 0.05],
    ['warm-start', [...LINEAR, '--metric', 'r2'], shares(NEEDED, 7.49), 0.05],
    ['warm-start', [...DATA, ...TRAIN], NEEDED, 0.1],
    ['warm-start-shapley', [...LINEAR, ...TRAIN], [3.04875, 2.44125, 1], 0.05],
    ['retraining', [...DATA, ...TRAIN], NEEDED, 0.1],
    ['permutation', [...DATA, ...TRAIN, '--trees', 20], [4.5, 2.88, 2], 0.25],
    ['sobol-mda', [...DATA, '--trees', 40], shares(NEEDED, 7.49), 0.1],
    ['sobol-mda', [...LINEAR, '--fit-to', 'predictions', '--trees', 40], shares(NEEDED, 6.49), 0.1],
  ])('%s finds the closed form, case %#', async (method, flags, truth, slack) => {
    const result = await importance(method, ...flags);
    expect(result).toMatchObject({ method, features: ['a', 'b', 'c'], converged: true });
    expectWithinError(result, truth, slack);
  });

  it.each([[LINEAR], [DATA]])('gives a cause what it shares with its effect, case %#', async (flags) => {
    const graph = ['--asymmetric', '--graph', file('order.dag', 'dag { a -> b }')];
    const result = await importance('warm-start-shapley', ...flags, ...TRAIN, ...graph);
    expectWithinError(result, [2.1 ** 2, 1.08, 1], 0.1);
    expect(result.details).toMatchObject({ fits: 6, asymmetric: true });
    expect(result.warnings.join()).not.toContain('asymmetric');
  });

  it('asks for a graph to order the refits by', async () => {
    const { stderr } = await attrix(
      'importance',
      '--method',
      'warm-start-shapley',
      ...LINEAR,
      '--asymmetric',
    );
    expect(stderr).toContain('need a causal graph');
  });

  it('removes a group as one feature', async () => {
    const result = await importance('warm-start', ...LINEAR, ...TRAIN, '--group', 'both=a,b');
    expect(result.features).toEqual(['both', 'c']);
    expectWithinError(result, [5.49, 1]);
    expectWithinError(result.beside[0], [5.49, 1]);
  });

  it('says when the model is underfitted, or may have seen the test rows', async () => {
    const weak = await importance(
      'warm-start',
      '--model',
      linearModel('weak.onnx', [0.5, 0.5, 0]),
      ...DATA,
      '--rows',
      '0-299',
      ...TRAIN,
    );
    expect(weak.findings.join()).toContain('weak.onnx is underfitted');
    expect(weak.warnings).toEqual([]);
    expect((await importance('warm-start', ...LINEAR, ...FEW)).warnings.join()).toContain('--train');
    const overlapping = await importance('warm-start', ...LINEAR, ...FEW, '--train', DATA[1]);
    expect(overlapping.warnings.join()).toContain('also holds 200 rows');
  });

  it.each([
    ['breiman-cutler', [], 'Normalised'],
    ['ishwaran-kogalur', ['--block-size', 4], 'In blocks of 4'],
    ['full-sobol', [], 'Ishwaran-Kogalur'],
    ['sobol-mda', [], 'Dependence'],
    ['elimination', [], 'Cross-validated error'],
    [
      'warm-start',
      ['--refit', 'stopping-time', '--group', 'all=a,b,c', '--train', linearData('small.csv', 200, 3)],
      'Squared bias',
    ],
    ['warm-start', ['--refit', 'single-step'], 'one step'],
    ['warm-start', ['--split-noise', 1], 'split noise 1'],
  ])('shows the variants of %s %j', async (method, flags, shown) => {
    const { stdout } = await attrix('importance', '--method', method, ...LINEAR, ...FEW, ...flags);
    expect(stdout).toContain(shown);
    expect(stdout).not.toMatch(/NaN|undefined/);
  });

  it.each([
    ['sobol-mda', ['--trees', 20, '--rows', '0-299']],
    ['warm-start', ['--metric', 'auc', '--rows', '0-299', '--patience', 3]],
    ['permutation', ['--metric', 'accuracy', '--budget', 10_000]],
  ])('%s puts the leak of the sample first', async (method, flags) => {
    const { features, values, findings } = await importance(
      method,
      ...SAMPLE,
      '--target',
      'outcome',
      ...flags,
    );
    expect(features[values.indexOf(Math.max(...values))]).toBe('reminders_sent');
    expect(findings[0]).toContain('reminders_sent');
  });

  it.each(['lightgbm-multiclass', 'lightgbm-dummies', 'columns-missing-category'])(
    'repeats itself on %s',
    async (name) => {
      for (const method of ['sobol-mda', 'warm-start']) {
        const run = () => importance(method, ...fixture(name).flags, '--trees', 20);
        const result = await run();
        expect([...result.values, ...result.standardErrors].every(Number.isFinite)).toBe(true);
        expect(await run()).toEqual(result);
      }
    },
  );

  it.each([
    [['sobol-mda', ...DATA, '--rows', '0-9'], 'at least 20'],
    [['sobol-mda', ...DATA, '--fit-to', 'predictions'], 'needs a model'],
    [['sobol-mda', '--data', DATA[1]], '--target'],
    [['dropout', ...DATA], 'Give --model'],
    [['warm-start', ...LINEAR, '--metric', 'c-index'], 'C-index'],
    [['retraining', ...DATA, '--metric', 'auc'], 'scores classes'],
    [
      [
        'sobol-mda',
        '--data',
        file(
          'flat.csv',
          `a,y\n${range(30)
            .map((a) => `${a},1.5`)
            .join('\n')}`,
        ),
        '--target',
        'y',
      ],
      'is the same',
    ],
  ])('refuses case %#', async (flags, message) => {
    const { code, stderr } = await attrix('importance', '--method', ...flags);
    expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
  });
});
