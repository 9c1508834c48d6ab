import { readdirSync, readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { calibrateClasses, calibrateNumbers, guessOf } from '../../../src/analyses/acquire/calibration';
import { overlap } from '../../../src/analyses/acquire/evaluation';
import { planOf } from '../../../src/analyses/acquire/plan';
import { hireTeacher, teach } from '../../../src/analyses/acquire/teacher';
import { acquisitionView, nextFeatureView } from '../../../src/analyses/acquire/view';
import { UNWATCHED } from '../../../src/analyses/job';
import { Loader } from '../../../src/analyses/setup/loader';
import { Random } from '../../../src/math/random';
import { range } from '../../../src/math/vectors';
import { sumTask, sumTaskCap, switchTask } from '../../../bench/support/acquire-tasks';
import { attrix, attrixJson, SAMPLE, scratchFolder } from '../../support/cli';

const file = scratchFolder();
const flagsOf = (name, { model, table }) => [
  ...['acquire', '--model', file(`${name}.onnx`, model), '--data', file(`${name}.csv`, table)],
  ...['--target', 'y'],
];
const QUICK = ['--policy', 'mlp', '--epochs', 1];
const ROUGH = ['--background-size', 4, '--budget', 150];

describe('the switch task', () => {
  const flags = [...flagsOf('switch', switchTask(500, 1)), '--most-features', 2, '--epochs', 4, ...ROUGH];
  let result;
  beforeAll(async () => (result = await attrixJson(...flags, '--explainers', file('kept'))), 120_000);

  test('is solved by the transformer with two features, where no static order can be', () => {
    expect(result).toMatchObject({
      analysis: 'acquire',
      policy: 'transformer',
      context: 2,
      opening: ['gate'],
    });
    expect(result.stopping.at(-1).score.value).toBeGreaterThanOrEqual(0.98);
    expect(result.byFeatures.scores.static[1].value).toBeLessThan(0.8);
    expect(result.byFeatures.gain.value).toBeGreaterThan(3 * result.byFeatures.gain.standardError);
    expect(result.overlap.chance).toEqual([0.1, 0.2]);
    expect(result.trainings).toHaveLength(3);
    expect(readdirSync(file('kept'))).toHaveLength(1);
  });

  test('asks a new case for the branch that its gate names, and stops when sure', async () => {
    const adviceOn = async (...known) =>
      (await attrixJson(...flags, '--confidence', 0.9, ...known.flatMap((text) => ['--known', text])))
        .cases[0];
    for (const gate of range(4))
      expect((await adviceOn(`gate=${gate}`)).next[0].feature).toBe(`branch${gate}`);
    expect((await adviceOn('noise1=0.5')).next).toEqual([{ feature: 'gate', cost: 1 }]);
    const { stop, steps } = await adviceOn('gate=2', 'branch2=-1');
    expect(stop).toBe('confident');
    expect(steps[1].prediction[0]).toBeGreaterThan(0.9);
  });

  test('follows rows, as text and as a table', async () => {
    const [gate] = readFileSync(file('switch.csv'), 'utf8').split('\n')[4];
    const { stdout } = await attrix(...flags, '--rows', 3);
    expect(stdout).toMatch(new RegExp(`Row 3\\..*gate +${gate} .*branch${gate} .*A new model`, 's'));
    await attrix(...flags, '--rows', 3, '--out', file('steps.csv'));
    expect(readFileSync(file('steps.csv'), 'utf8')).toContain(`3,2,branch${gate},`);
    expect((await attrix(...flags)).stdout).toContain('Hindsight (unattainable)');
  });
});

test('no honest policy passes the cap of the Gaussian sum, though hindsight does', async () => {
  const flags = [...flagsOf('sum', sumTask(3000, 2)), '--most-features', 5];
  const { stopping, byFeatures } = await attrixJson(...flags, ...QUICK, '--opening', 1);
  const { value, standardError } = stopping.at(-1).score;
  expect(Math.abs(value - sumTaskCap(5))).toBeLessThan(3 * standardError);
  const { policy, hindsight } = byFeatures.scores;
  expect(hindsight[4].value).toBeGreaterThan(policy[4].value + 0.1);
}, 120_000);

describe('costs', () => {
  const options = { policy: 'mlp', epochs: 1, costs: { reminders_sent: 50, age: 0.5 } };
  const study = { model: SAMPLE[1], data: SAMPLE[3], target: 'outcome', options };
  const loader = new Loader();
  const ask = (view, wish, more = {}, row = 0) =>
    view({ study: { ...study, options: { ...options, ...more } }, row, wish }, loader, UNWATCHED);

  test('the panel trains only when asked for these very settings', async () => {
    const { result } = await ask(acquisitionView);
    expect(result).toBeUndefined();
    expect((await ask(nextFeatureView)).advice).toBeUndefined();
    const trained = await ask(acquisitionView, { ticket: 'first' });
    expect(trained.result.staticOrder.indexOf('reminders_sent')).toBeGreaterThan(4);
    expect(trained.result.byCost.budgets.at(-1)).toBe(58.5);
    expect((await ask(acquisitionView, { ticket: 'first' }, { seed: 1 })).result).toBeUndefined();
    expect((await ask(acquisitionView, undefined, { confidence: 0.6 })).result.stopping[0].confidence).toBe(
      0.6,
    );
  }, 120_000);

  test('no case spends more than it may', async () => {
    const flags = [
      '--target',
      'outcome',
      '--cost',
      'reminders_sent=50',
      '--cost',
      'age=0.5',
      '--most-cost',
      3.5,
    ];
    const { cases } = await attrixJson('acquire', ...SAMPLE, ...QUICK, ...flags, '--rows', '0-49');
    expect(cases).toHaveLength(50);
    for (const { steps, stop } of cases) expect([steps.at(-1).cost, stop]).toEqual([3.5, 'most-cost']);
  });

  test('typed values give the same advice on any row, and a bad one is refused in place', async () => {
    const entries = [
      { feature: 'employment', texts: ['freelance'] },
      { feature: 'age', texts: ['48'] },
    ];
    const { advice } = await ask(nextFeatureView, {
      row: 0,
      entries: entries.map(({ feature }) => ({ feature })),
    });
    const bad = { feature: 'income', texts: ['lots'] };
    const typed = await ask(nextFeatureView, { row: 7, entries: [...entries, bad] }, {}, 7);
    expect(typed).toMatchObject({ advice, entries, problem: expect.stringContaining('no usable number') });
    expect((await ask(nextFeatureView, { row: 7, entries })).advice.steps).toEqual([]);
  });
});

test("a regression without a target is scored against the model's predictions", async () => {
  const { model, table } = sumTask(30, 3);
  const flags = [
    ...flagsOf('plain', { model, table: table.replace(/,[^,]*$/gm, '') }).slice(0, -2),
    ...QUICK,
    ...['--most-features', 2],
  ];
  const result = await attrixJson(
    ...flags,
    '--task',
    'regression',
    '--teacher',
    'lime',
    '--rows',
    0,
    ...ROUGH,
  );
  expect(result).toMatchObject({ metric: 'rSquared', teacher: { method: 'lime' }, split: { test: 6 } });
  expect(result.fit.predictor).toEqual(result.fit.agreement);
  expect(result.cases[0].steps[0].reach).toBeGreaterThan(0);
}, 120_000);

test("a sampling teacher's work does not multiply with the rows of a background file", async () => {
  const { model, table } = switchTask(1000, 1);
  const data = file('large.csv', table);
  const study = { model: file('large.onnx', model), data, background: data, target: 'y', options: {} };
  const loader = new Loader();
  const teacher = await hireTeacher(study, planOf(await loader.setup(study), {}), loader, UNWATCHED);
  expect((await teacher.ask(undefined, 0)).options.budget).toBeLessThan(10_000);
});

test('DLIME teaches from a background that is large enough to cluster', async () => {
  const study = { model: SAMPLE[1], data: SAMPLE[3], target: 'outcome', options: {} };
  const loader = new Loader();
  const plan = planOf(await loader.setup(study), { teacher: 'dlime' });
  const teacher = await hireTeacher(study, plan, loader, UNWATCHED);
  const { scores } = await teach(teacher, [0, 1], [undefined, undefined], plan.costs, UNWATCHED);
  expect(scores.map((row) => row.length)).toEqual([10, 10]);
});

test.each([
  [['--cost', 'height=2'], 'no feature of model.onnx'],
  [['--cost', 'age=0'], '--cost'],
  [['--most-cost', 0.5], 'Every feature costs more'],
  [['--opening', 4, '--most-features', 3], 'cannot open with 4'],
  [['--known', 'region=moon'], 'none of its categories'],
  [['--known', 'age=30', '--group', 'person=age,education'], 'Give "education" too'],
  [['--train-on', 'labels'], 'needs a target'],
])('%j is refused before any training', async (flags, message) => {
  const { code, stderr } = await attrix('acquire', ...SAMPLE, ...flags);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});

test('overlap counts shared features, whatever their order', () => {
  expect([1, 2, 3].map((count) => overlap([0, 2, 1, 3], [2, 0, 3, 1], count))).toEqual([0, 1, 2 / 3]);
});

test('calibration undoes overconfidence', async () => {
  const random = new Random(4);
  const sure = range(1000).map(() => [Float32Array.of(0.01, 0.99)]);
  const labels = Float64Array.from(sure, (_, row) => Number(row < 800));
  expect(guessOf(await calibrateClasses(sure, labels, UNWATCHED), sure[0][0], 0).confidence).toBeCloseTo(
    0.8,
    1,
  );

  const narrow = range(4000).map(() => [Float32Array.of(0, 0.1)]);
  const truths = Float64Array.from(narrow, () => 5 + 2 * random.normal());
  const guess = guessOf(
    calibrateNumbers(narrow, truths, { centre: 5, spread: 3 }),
    Float32Array.of(1, 0.05),
    0,
  );
  expect(guess).toEqual({
    prediction: 8,
    reach: expect.closeTo(1.96, 0.6),
    confidence: expect.closeTo(0.75, 1),
  });
});
