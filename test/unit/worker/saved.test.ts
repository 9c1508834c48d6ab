import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { afterEach, expect, test } from 'vitest';
import { Activity } from '../../../src/extension/studies/activity';
import { WorkerClient } from '../../../src/extension/jobs/worker-client';
import { fromLosslessJson, toLosslessJson } from '../../../src/protocol/lossless';
import { openSlot } from '../../../src/worker/saved';
import { scratchFolder } from '../../support/cli';

const file = scratchFolder();
const loans = readFileSync('media/sample/loans.csv', 'utf8');
const studyOn = (name) => ({ model: 'media/sample/model.onnx', data: file(name, loans), options: {} });

let worker;
afterEach(() => worker?.dispose());

/** The row's activity in a new worker, as after a restart. `states` collects what a view would be sent. */
function restart() {
  worker?.dispose();
  const environment = () => ({ ATTRIX_RESULTS: file('results') });
  worker = new WorkerClient({ script: 'dist/worker.js', environment, log: () => {} });
  const states = [];
  const activity = new Activity('row', worker, () => states.push(activity.state));
  return { activity, states };
}

test('a result reopens after a restart, and is worked out anew when asked for again', async () => {
  const params = { study: studyOn('a.csv'), row: 3 };
  const first = restart().activity;
  await first.start(params);
  expect(first.state.savedAt).toBeUndefined();

  const { activity } = restart();
  await activity.start(params);
  expect(activity.state).toMatchObject({ status: 'done', savedAt: expect.any(Number) });
  expect(activity.state.value).toEqual(first.state.value);
  await activity.start(params);
  expect(activity.state.savedAt).toBeUndefined();
});

test('a change to the data marks the result stale, and the new one says what moved', async () => {
  const study = studyOn('b.csv');
  const { activity, states } = restart();
  await activity.start({ study, row: 0 });

  const [header, first, ...rest] = loans.split('\n');
  const cells = first.split(',').with(header.split(',').indexOf('reminders_sent'), '0');
  writeFileSync(study.data, [header, cells.join(), ...rest, ''].join('\n'));
  await activity.start({ study, row: 0 });

  expect(states.find(({ change }) => change)).toMatchObject({
    status: 'running',
    change: { files: ['b.csv'] },
  });
  const [prediction, largest] = activity.state.change.moves;
  // The sample's README has both figures, from scikit-learn.
  expect(prediction).toMatch(/^The prediction went from 72% to 3\.\d%/);
  expect(largest).toContain('The attribution of reminders_sent');

  await activity.start({ study, row: 1 });
  expect(activity.state.change).toBeUndefined();
});

test('only the same question finds a saved answer, whatever the order of its keys', async () => {
  const study = { ...studyOn('c.csv'), options: { seed: 1, budget: 5 } };
  const open = (params) => openSlot(file('slots'), 'trust', { study, row: 0, ...params });
  await (await open()).save({ answer: NaN });
  const reordered = { options: { budget: 5, seed: 1 }, data: study.data, model: study.model };
  expect((await open({ study: reordered })).current.value).toEqual({ answer: NaN });
  for (const other of [{ row: 1 }, { wish: 1 }, { study: { ...study, options: {} } }])
    expect(Object.keys(await open(other))).toEqual(['save']);
});

test.each([
  ['cut short', (text) => text.slice(0, 50)],
  ['of a later format', (text) => text.replace('"schemaVersion":1', '"schemaVersion":2')],
])('a saved result that is %s is passed over', async (name, damage) => {
  const params = { study: studyOn('d.csv') };
  await (await openSlot(file(name), 'audit', params)).save({ findings: [] });
  const saved = path.join(file(name), readdirSync(file(name))[0]);
  writeFileSync(saved, damage(readFileSync(saved, 'utf8')));
  expect(Object.keys(await openSlot(file(name), 'audit', params))).toEqual(['save']);
});

test('a result of format 1 opens', async () => {
  const params = {
    study: { model: '/absent/model.onnx', data: '/absent/loans.csv', options: { seed: 1 } },
    row: 0,
  };
  await (await openSlot(file('old'), 'row', params)).save({});
  const [name] = readdirSync(file('old'));
  copyFileSync(`test/fixtures/results/${name}`, path.join(file('old'), name));
  const { current } = await openSlot(file('old'), 'row', params);
  expect(current.value.explanation.values).toHaveLength(current.value.summary.features.length);
});

test('numbers that JSON lacks survive being saved', () => {
  const numbers = fc.array(fc.double().filter((value) => !Object.is(value, -0)));
  fc.assert(
    fc.property(numbers, (values) => {
      expect(fromLosslessJson(toLosslessJson({ values, none: null }))).toEqual({ values, none: null });
    }),
    { seed: 1 },
  );
});
