import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { UNWATCHED } from '../../../src/analyses/job';
import { gpView } from '../../../src/analyses/learned/gp/view';
import { Loader } from '../../../src/analyses/setup/loader';
import { Network } from '../../../src/learn/network/network';
import { mean, sum } from '../../../src/math/vectors';
import { Cancelled } from '../../../src/protocol/errors';
import { attrix, attrixJson, fixture, scratchFolder } from '../../support/cli';
import { expectClose, relativeGap } from '../../support/numbers';

const scratch = scratchFolder();
const lines = readFileSync('media/sample/loans.csv', 'utf8').split('\n');
const loans = (count) => scratch(`loans-${count}.csv`, lines.slice(0, count + 1).join('\n'));
const sources = { model: 'media/sample/model.onnx', data: loans(40), target: 'outcome' };
const flagsFor = (data) => ['--model', sources.model, '--data', data, '--target', 'outcome'];
const SMALL = [...flagsFor(sources.data), '--background-size', 10, '--inducing-points', 40];
const CONDITIONAL = [...SMALL, '--game', 'conditional', '--rows', 0];
const LINEAR = fixture('columns-mixed-linear');

const valuesOf = ({ rows }) => rows.flatMap(({ values }) => values);
function expectAdditive({ rows }) {
  for (const { values, baseline, prediction } of rows)
    expect(baseline + sum(values)).toBeCloseTo(prediction, 6);
}

test('on mixed columns, GP-SHAP gives the marginal values of a model that it can follow', async () => {
  const flags = [...LINEAR.withBackground, '--rows', '0-4'];
  const [exact, result] = [
    await attrixJson('explain', ...flags),
    await attrixJson('explain', ...flags, '--method', 'gp-shap'),
  ];
  expect(result).toMatchObject({ game: 'marginal', method: 'gp-shap', exact: false, additive: true });
  expect(relativeGap(valuesOf(result), valuesOf(exact))).toBeLessThan(0.1);
  expect(result.standIns[0].fit).toMatchObject({ rows: 38, heldOutRows: 8 });
  expectAdditive(result);
});

test('it learns from the background too, so one row is enough and a constant column earns credit', async () => {
  const [header, first] = readFileSync(LINEAR.file('data.csv'), 'utf8').split('\n');
  const flags = [
    ...['--model', LINEAR.file('model.onnx'), '--data', scratch('one.csv', `${header}\n${first}\n`)],
    ...['--target', LINEAR.expected.target, '--background', LINEAR.file('data.csv')],
  ];
  const result = await attrixJson('explain', ...flags, '--method', 'gp-shap', '--inducing-points', 60);
  expect(result.standIns[0].description).toContain('30 rows (29 from the background)');
  expect(relativeGap(valuesOf(result), valuesOf(await attrixJson('explain', ...flags)))).toBeLessThan(0.15);
});

test('it says so if a feature varies only in rows that it did not learn from', async () => {
  const [header, ...cells] = lines.slice(0, 26).map((line) => line.split(','));
  const [region, outcome] = ['region', 'outcome'].map((name) => header.indexOf(name));
  const rows = cells.map((row) => row.with(region, cells[0][region]));
  const odd = cells.find((row) => row[region] !== cells[0][region]).with(outcome, '');
  const flags = flagsFor(scratch('rare.csv', [header, odd, ...rows].join('\n')));
  const { warnings } = await attrixJson(
    'explain',
    ...flags,
    '--rows',
    0,
    '--method',
    'gp-shap',
    '--train-on',
    'labels',
  );
  expect(warnings.join()).toContain('saw only one value of "region"');
});

test('a fit is kept in the folder until an option changes, and is exported', async () => {
  const ask = (...flags) =>
    attrixJson(
      'explain',
      ...CONDITIONAL,
      '--method',
      'gp-shap',
      '--coalitions',
      64,
      '--explainers',
      scratch('kept'),
      ...flags,
    );
  const result = await ask();
  expect(await ask()).toEqual(result);
  expect(readdirSync(scratch('kept'))).toHaveLength(1);
  expect(valuesOf(await ask('--scale', 'output'))).not.toEqual(valuesOf(result));
  expect(readdirSync(scratch('kept'))).toHaveLength(2);

  await attrix('train', 'gp', ...CONDITIONAL, '--coalitions', 64, '--out', scratch('gp.onnx'));
  const network = await Network.open(readFileSync(scratch('gp.onnx')));
  const { data } = await new Loader().setup(sources);
  const { prediction } = await network.run({ rows: data.rows([0]).cells });
  await network.close();
  expect(prediction[0]).toBeCloseTo(result.rows[0].prediction, 6);
});

test('the conditional game says what it is, and splits the doubt by its source', async () => {
  const ask = (method, ...flags) => attrixJson('explain', ...CONDITIONAL, '--method', method, ...flags);
  const [all, process, bayes, both] = [
    await ask('bayes-gp-shap'),
    await ask('gp-shap', '--coalitions', 100),
    await ask('bayes-shap', '--coalitions', 100),
    await ask('bayes-gp-shap', '--coalitions', 100),
  ];
  expect(all.game).toBe('conditional');
  expect(all.sampler).toBeUndefined();
  expect(all.standIns[0].description).toMatch(/conditional mean embeddings.*All 1,024 coalitions/);
  expect(sum(all.rows[0].belief.samplingErrors)).toBe(0);
  expect(Math.min(...process.rows[0].belief.samplingErrors)).toBeGreaterThan(0);
  const expected = process.rows[0].belief.processErrors.map((error, at) =>
    Math.hypot(error, bayes.rows[0].standardErrors[at]),
  );
  expectClose(both.rows[0].standardErrors, expected, 1e-9);
  [all, both].forEach(expectAdditive);
  expect((await ask('gp-shap', '--no-pinned', '--coalitions', 100)).additive).toBe(false);
});

test('fitted to the labels, it never runs the model beyond the background, and reports an AUC', async () => {
  const flags = [...flagsFor(loans(100)), '--rows', 0, '--background-size', 10, '--inducing-points', 30];
  const result = await attrixJson('explain', ...flags, '--method', 'gp-shap', '--train-on', 'labels');
  expect(result).toMatchObject({ modelRows: 10, unit: 'log-odds' });
  expect(result.standIns[0].fit.auc).toBeGreaterThan(0.8);
  const [{ values, belief }] = result.rows;
  const leak = result.features.indexOf('reminders_sent');
  expect(values[leak]).toBe(Math.max(...values));
  expect(belief.positive[leak]).toBeGreaterThan(0.9);
});

test('the Shapley prior predicts new rows from an earlier result, and refuses one about something else', async () => {
  const earlier = scratch('earlier.json');
  await attrix('explain', ...LINEAR.withBackground, '--rows', '0-23', '--out', earlier);
  const flags = [...LINEAR.withBackground, '--rows', '24-29'];
  const byPrior = [...flags, '--method', 'shapley-prior', '--attributions', earlier];
  const result = await attrixJson('explain', ...byPrior);
  expect(result.standIns[0].description).toContain('the 24 rows of earlier.json');
  expect(relativeGap(valuesOf(result), valuesOf(await attrixJson('explain', ...flags)))).toBeLessThan(0.15);
  expectAdditive(result);

  const { code, stderr } = await attrix('explain', ...byPrior, '--game', 'conditional');
  expect([code, stderr]).toEqual([2, expect.stringContaining('earlier.json has the game "marginal"')]);
});

test('with no earlier result, the Shapley prior explains some rows first', async () => {
  const result = await attrixJson('explain', ...SMALL, '--rows', 0, '--method', 'shapley-prior');
  expect(result.standIns[0].description).toContain("the model's exact attributions for 40 sampled rows");
  expect(
    relativeGap(valuesOf(result), valuesOf(await attrixJson('explain', ...SMALL, '--rows', 0))),
  ).toBeLessThan(0.5);
});

test('train gp shows one row in detail, the folded importance and the shift check', async () => {
  const { focus, importance, shift, rows } = await attrixJson(
    'train',
    'gp',
    ...SMALL,
    '--rows',
    '3,0-9',
    '--other-row',
    0,
  );
  expect(focus.row).toBe(3);
  expectClose(
    focus.rankChances.map(sum),
    focus.values.map(() => 1),
    1e-9,
  );
  expect(focus.dependencies).toHaveLength(5);
  expectClose(
    focus.contrast.values,
    focus.values.map((value, at) => value - rows[1].values[at]),
    1e-12,
  );
  importance.values.forEach((value, at) => expect(value).toBeGreaterThanOrEqual(importance.plain[at]));
  const doubts = shift.groups.map(({ attributionErrors }) => mean(attributionErrors));
  expect(doubts).toHaveLength(4);
  expect(doubts).toEqual(doubts.toSorted((a, b) => a - b));

  const { stdout } = await attrix(
    'train',
    'gp',
    ...CONDITIONAL,
    '--coalitions',
    64,
    '--shift-feature',
    'region',
  );
  expect(stdout).toMatch(
    /^For row 0, the stand-in.*comes from sampling.*where "region" is .*Conditional values/s,
  );
});

test.each([
  [
    ['explain', ...SMALL, '--method', 'gp-shap', '--asymmetric', '--graph', 'media/sample/loans.dag'],
    'marginal or conditional',
  ],
  [['explain', ...flagsFor(loans(12)), '--method', 'gp-shap'], 'at least 20 rows, and loans-12.csv has 12'],
  [['train', 'gp', ...SMALL.slice(0, 4), '--train-on', 'labels'], 'needs a target'],
  [['train', 'gp', ...SMALL, '--shift-feature', 'height'], 'no feature "height"'],
  [['train', 'gp', ...SMALL, '--other-row', 40], 'no row 40'],
])('bad input %#', async (flags, message) => {
  const { code, stderr } = await attrix(...flags);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});

test('the view takes over a cancelled fit, and another row needs no new one', async () => {
  const loader = new Loader();
  const study = { ...sources, options: { game: 'conditional', backgroundSize: 5, inducingPoints: 20 } };
  let checkpoints = 0;
  const view = (row, limit = Infinity) => {
    checkpoints = 0;
    const checkpoint = () => (++checkpoints > limit ? Promise.reject(new Cancelled()) : Promise.resolve());
    return gpView(
      { study, row, wish: { method: 'bayes-gp-shap' } },
      loader,
      { ...UNWATCHED, checkpoint },
      () => 0,
    );
  };
  await expect(view(0, 20)).rejects.toThrow(Cancelled);
  const first = await view(0);
  const cost = checkpoints;
  const second = await view(1);
  expect(checkpoints).toBeLessThan(cost / 20);
  expect([second.focus.row, second.importance]).toEqual([1, first.importance]);
});
