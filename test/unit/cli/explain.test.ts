import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { ProgressBar } from '../../../src/cli/progress-bar';
import { attrix, attrixJson, fixture, SAMPLE, scratchFolder } from '../../support/cli';
import { expectClose, relativeGap } from '../../support/numbers';

const file = scratchFolder();
const loans = readFileSync('media/sample/loans.csv', 'utf8').split('\n');
const explain = (...flags) => attrixJson('explain', ...SAMPLE, ...flags);

test('the JSON has the fields of the contract', async () => {
  const result = await explain('--rows', '0,5,10-12');
  expect(result).toMatchObject({
    schemaVersion: 1,
    analysis: 'explain',
    warnings: [],
    exact: true,
    class: 'unpaid',
    scale: 'logit',
  });
  expect(result.features).toEqual(loans[0].split(',').slice(0, -1));
  expect(result.background).toEqual({ file: 'loans.csv', rows: 100, sampled: true });
  expect(result.rows.map(({ row }) => row)).toEqual([0, 5, 10, 11, 12]);
  expect(Object.keys(result.rows[0])).toEqual(
    expect.arrayContaining(['prediction', 'baseline', 'values', 'standardErrors']),
  );
});

test.each(['sampled', 'kernel', 'permutation'])(
  '%s keeps to the budget and agrees with the trees',
  async (method) => {
    const flags = ['--rows', '3', '--background-size', 30];
    const result = await explain(...flags, '--method', method, '--budget', 4000);
    const [{ values: truth }] = (await explain(...flags)).rows;
    const [{ values, standardErrors }] = result.rows;
    expect(result).toMatchObject({ method, exact: false });
    expect(result.modelRows).toSatisfy((sent) => sent > 3500 && sent <= 4000);
    expect(relativeGap(values, truth)).toBeLessThan(0.05);
    values.forEach((value, at) =>
      expect(Math.abs(value - truth[at])).toBeLessThan(5 * standardErrors[at] + 1e-5),
    );
  },
);

test.each([[[]], [['--method', 'sampled', '--budget', 1000]]])(
  'a row has the same values alone, in a batch or in another file: %j',
  async (method) => {
    const flags = [
      '--model',
      'media/sample/model.onnx',
      '--background',
      file('background.csv', loans.slice(0, 21).join('\n')),
      ...method,
    ];
    const run = async (data, rows) =>
      (await attrixJson('explain', ...flags, '--data', data, '--rows', rows)).rows;
    const [alone] = await run('media/sample/loans.csv', 70);
    expect((await run('media/sample/loans.csv', '0-80'))[70]).toEqual(alone);
    expect(await run(file('one.csv', `${loans[0]}\n${loans[71]}`), 0)).toEqual([{ ...alone, row: 0 }]);
  },
);

test('the seed changes the background sample', async () => {
  const baseline = async (seed) => (await explain('--rows', 0, '--seed', seed)).rows[0].baseline;
  expect(await baseline(1)).toBe(await baseline(1));
  expect(await baseline(1)).not.toBe(await baseline(2));
});

test('says when it did not converge or could not use the whole background', async () => {
  const { converged, warnings } = await explain('--rows', 0, '--method', 'sampled', '--budget', 500);
  expect(converged).toBe(false);
  expect(warnings).toEqual([
    expect.stringContaining('did not converge'),
    expect.stringContaining('of the 100 background rows'),
  ]);
});

test('the other class gets the opposite log-odds', async () => {
  const values = async (name) => (await explain('--rows', 0, '--class', name)).rows[0].values;
  expectClose(
    await values('repaid'),
    (await values('unpaid')).map((value) => -value),
    1e-9,
  );
});

test('a group is one player, for the trees as for enumeration', async () => {
  const flags = [
    '--rows',
    '0-1',
    '--group',
    'money=income,savings,loan_amount',
    '--group',
    'person=age,education',
  ];
  const [fast, slow] = [await explain(...flags), await explain(...flags, '--method', 'exact')];
  expect(fast.method).toBe('tree');
  expect(fast.features).toEqual([
    'person',
    'employment',
    'region',
    'money',
    'owns_home',
    'credit_score',
    'reminders_sent',
  ]);
  expectClose(
    fast.rows.map((row) => row.values),
    slow.rows.map((row) => row.values),
    1e-5,
  );
});

test('predictions on the logit scale are the log-odds of the probabilities', async () => {
  const predict = async (scale) =>
    (await attrixJson('predict', ...SAMPLE, '--rows', '0-9', '--scale', scale)).predictions;
  expectClose(
    await predict('logit'),
    (await predict('output')).map(([p, q]) => [Math.log(p / q), Math.log(q / p)]),
    1e-4,
  );
});

test('a category that the model does not know is reported', async () => {
  const data = file('typo.csv', `${loans[0]}\n${loans[1].replace('west', 'West')}`);
  const { warnings } = await attrixJson('predict', '--model', 'media/sample/model.onnx', '--data', data);
  expect(warnings).toEqual([expect.stringMatching(/does not know "West" in column "region".*"west"/)]);
});

test('a logit is read as one, however few rows the file has', async () => {
  const { flags, expected, file: inFixture } = fixture('torch-one-logit');
  const [header, ...lines] = readFileSync(inFixture('data.csv'), 'utf8').split('\n');
  const { predictions } = await attrixJson(
    'predict',
    ...flags,
    '--data',
    file('single.csv', `${header}\n${lines[1]}`),
  );
  expectClose(predictions, [expected.predictions[1]], 1e-5);
});

test('the check of the trees keeps to the budget too', async () => {
  expect(await explain('--rows', 0, '--budget', 120)).toMatchObject({ method: 'tree', modelRows: 120 });
});

test('--out writes what --json prints, as JSON or CSV', async () => {
  const result = await explain('--rows', '0-1', '--out', file('out.json'));
  expect(JSON.parse(readFileSync(file('out.json'), 'utf8'))).toEqual(result);
  await attrix('explain', ...SAMPLE, '--rows', '0-1', '--out', file('out.csv'));
  const [header, , second] = readFileSync(file('out.csv'), 'utf8').split('\n');
  const { prediction, baseline, values } = result.rows[1];
  expect(header.split(',')).toEqual(['row', 'prediction', 'baseline', ...result.features]);
  expect(second.split(',').map(Number)).toEqual([1, prediction, baseline, ...values]);
});

test('without --json there is a table to read', async () => {
  expect((await attrix('explain', ...SAMPLE, '--rows', 0)).stdout).toMatch(
    /log-odds of unpaid[^]*reminders_sent +4 +\+3\.\d+/,
  );
  expect((await attrix('explain', ...SAMPLE)).stdout).toMatch(/over 1,000 rows:\n.*\n +reminders_sent/);
  expect((await attrix('predict', ...SAMPLE, '--rows', 0)).stdout).toMatch(
    /row +repaid +unpaid\n +0 +0\.28\d+ +0\.71\d+/,
  );
});

test('a study supplies what flags leave out', async () => {
  const { file: inFixture, withBackground } = fixture('forest-deep');
  const relative = (name) => path.relative(file('.'), inFixture(name));
  const study = {
    schemaVersion: 1,
    model: relative('model.onnx'),
    data: relative('data.csv'),
    background: relative('background.csv'),
    target: withBackground[5],
    options: { rows: '1' },
  };
  const stored = file('a.attrix.json', JSON.stringify(study));
  expect(await attrixJson('explain', stored)).toEqual(
    await attrixJson('explain', ...withBackground, '--rows', 1),
  );
  expect((await attrixJson('explain', stored, '--rows', 2)).rows[0].row).toBe(2);
});

test('--help lists the flags and succeeds', async () => {
  expect(await attrix('explain', '--help')).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/--background <FILE>[^]*--budget <N>/),
  });
});

test('the progress bar waits, draws and clears itself', () => {
  let [now, written] = [0, ''];
  const bar = new ProgressBar({ isTTY: true, write: (text) => (written += text) }, () => now);
  bar.update(1, 100);
  expect(written).toBe('');
  now = 1920;
  bar.update(25, 100);
  bar.clear();
  expect(written).toBe(`\r${'█'.repeat(6)}${'░'.repeat(18)} 25 of 100, 6 s left\x1b[K\r\x1b[K`);
});

test('the time left leaves out what the first step spent on setting up', () => {
  let now = 0;
  const lines = [];
  const bar = new ProgressBar({ write: (text) => lines.push(text.slice(25).trim()) }, () => now);
  for (const [time, done, total] of [
    [0, 0, 100_064],
    [6000, 64, 100_064],
    [11_000, 50_064, 100_064],
    [20_000, 1, 10],
    [26_000, 4, 10],
  ]) {
    now = time;
    bar.update(done, total);
  }
  expect(lines).toEqual(['64 of 100064', '50064 of 100064, 5 s left', '1 of 10', '4 of 10, 12 s left']);
});
