import { readFileSync } from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { Activity } from '../../../src/extension/studies/activity';
import { forkOptions, WorkerClient } from '../../../src/extension/jobs/worker-client';
import { Cancelled } from '../../../src/protocol/errors';
import { attrixJson, fixture, SAMPLE, scratchFolder } from '../../support/cli';

const file = scratchFolder();
const study = {
  model: 'media/sample/model.onnx',
  data: 'media/sample/loans.csv',
  target: 'outcome',
  options: {},
};
const slow = { study: { ...study, options: { scale: 'output' } }, all: true };

let worker;
const start = (script = 'dist/worker.js', patienceMs = 60_000) =>
  (worker = new WorkerClient({ script, patienceMs, environment: () => ({}), log: () => {} }));
afterEach(() => worker?.dispose());

/** Starts a long job, and resolves once it has sent a partial result. */
function underWay() {
  return new Promise((resolve) => {
    const request = worker.request('manyRows', slow, {
      onPartial: (partial) => resolve({ request, partial }),
    });
    request.result.catch(() => {});
  });
}

test('the worker is forked with telemetry off, whatever the environment says', () => {
  expect(forkOptions({ ORT_DISABLE_TELEMETRY: '0' }).env).toMatchObject({
    ORT_DISABLE_TELEMETRY: '1',
    ELECTRON_RUN_AS_NODE: '1',
  });
});

test('a row overtakes a long job, which streams and can be cancelled', async () => {
  start();
  const { request, partial } = await underWay();
  expect(partial).toMatchObject({ explained: 1, chosen: 1000 });
  const view = await worker.request('row', { study, row: 7 }).result;
  expect(view.explanation).toEqual((await attrixJson('explain', ...SAMPLE, '--rows', 7)).rows[0]);

  const { pid } = worker;
  request.cancel(true);
  await expect(request.result).rejects.toBeInstanceOf(Cancelled);
  // Batches run in turn, so this one ends only if the first has really stopped.
  expect((await worker.request('manyRows', { study, all: true }).result).explained).toBe(1000);
  expect(worker.pid).toBe(pid);
});

test('a dead worker fails its jobs, and the next job gets a new one', async () => {
  start();
  const { request } = await underWay();
  process.kill(worker.pid, 'SIGKILL');
  await expect(request.result).rejects.toThrow(/stopped unexpectedly \(SIGKILL\)/);
  expect(await worker.request('rowAtLine', { data: study.data, line: 3 }).result).toBe(2);
});

test('a job that ignores a cancel is killed, and the others start over', async () => {
  const script = `process.on('message', ({ id, name }) => {
    while (name === 'manyRows');
    process.send({ id, type: 'done', value: 'answered' });
  });`;
  start(file('stuck.cjs', script), 50);
  const stuck = worker.request('manyRows', slow);
  const waiting = worker.request('inspect', { study });
  stuck.cancel(true);
  await expect(stuck.result).rejects.toBeInstanceOf(Cancelled);
  expect(await waiting.result).toBe('answered');
});

test('a new row replaces the stale one, whose result never shows', async () => {
  const shown = [];
  const activity = new Activity('row', start(), () => shown.push(activity.state.value?.explanation.row));
  await Promise.all([activity.start({ study, row: 1 }), activity.start({ study, row: 2 })]);
  expect(shown.filter((row) => row !== undefined)).toEqual([2]);
  expect(activity.state.status).toBe('done');
});

test('a sampled row streams estimates whose errors shrink', async () => {
  const onPartial = vi.fn();
  const options = { scale: 'output', method: 'permutation', budget: 30_000, tolerance: 0 };
  const view = await start().request('row', { study: { ...study, options }, row: 0 }, { onPartial }).result;
  const error = ({ explanation }) => Math.hypot(...explanation.standardErrors);
  expect(error(onPartial.mock.calls[0][0])).toBeGreaterThan(error(view));
});

test('a fitted game does not depend on what the worker read before', async () => {
  const sources = { ...study, graph: 'media/sample/loans.dag' };
  await start().request('inspect', { study: { ...study, data: 'media/sample/loans-train.csv' } }).result;
  const view = await worker.request('row', {
    study: { ...sources, options: { game: 'do', mechanisms: 'linear', budget: 4000 } },
    row: 0,
  }).result;
  const flags = [
    '--target',
    'outcome',
    '--graph',
    sources.graph,
    '--game',
    'do',
    '--mechanisms',
    'linear',
    '--budget',
    4000,
  ];
  expect(view.explanation).toEqual((await attrixJson('explain', ...SAMPLE, ...flags, '--rows', 0)).rows[0]);
});

test('a file that changes on disk is read again', async () => {
  const lines = readFileSync(study.data, 'utf8').split('\n');
  const rowCount = async (count) =>
    (
      await worker.request('inspect', {
        study: { ...study, data: file('a.csv', lines.slice(0, count + 1).join('\n')) },
      }).result
    ).rowCount;
  start();
  expect([await rowCount(5), await rowCount(8)]).toEqual([5, 8]);
});

test('a page is sorted by the size of the error', async () => {
  const { file: inFixture, expected } = fixture('xgboost-regressor');
  const regression = {
    model: inFixture('model.onnx'),
    data: inFixture('data.csv'),
    target: expected.target,
    options: {},
  };
  const labels = readFileSync(regression.data, 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => Number(line.split(',').at(-1)));
  const size = (row) => Math.abs(expected.predictions[row] - labels[row]);
  const page = await start().request('page', {
    study: regression,
    query: { offset: 0, sortBy: 3, descending: true },
  }).result;
  expect(page.rows.map(({ row }) => row)).toEqual([...labels.keys()].sort((a, b) => size(b) - size(a)));
});

test('saved values of many rows are those of the command line', async () => {
  await start().request('saveManyRows', { study, all: true, file: file('values.json') }).result;
  expect(JSON.parse(readFileSync(file('values.json'), 'utf8')).rows).toEqual(
    (await attrixJson('explain', ...SAMPLE)).rows,
  );
});
