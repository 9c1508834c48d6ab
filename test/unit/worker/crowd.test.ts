import { readFileSync, writeFileSync } from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { explain } from '../../../src/analyses/explain/explain';
import { explainOneRow } from '../../../src/analyses/explain/one-row';
import { featuresView } from '../../../src/analyses/importance/view';
import { UNWATCHED } from '../../../src/analyses/job';
import { Loader } from '../../../src/analyses/setup/loader';
import { crowdPart, setCrowdAside } from '../../../src/extension/studies/crowds';
import { WorkerClient } from '../../../src/extension/jobs/worker-client';
import { firstLookOf } from '../../../src/protocol/results/first-look';
import { HANDLERS } from '../../../src/worker/handlers';
import { Memory } from '../../../src/worker/memory';
import { reopenCrowd, saveCrowd } from '../../../src/worker/saved-crowd';
import { scratchFolder } from '../../support/cli';

const file = scratchFolder();
const study = {
  model: 'media/sample/model.onnx',
  data: 'media/sample/loans.csv',
  target: 'outcome',
  options: {},
};
afterEach(() => vi.restoreAllMocks());

test('all rows reach the page with every digit, and are saved beside their result', async () => {
  const text = readFileSync(study.data, 'utf8');
  const data = file('longer.csv');
  writeFileSync(data, text + text.split('\n').slice(1, 201).join('\n'));
  const context = { ...UNWATCHED, memory: new Memory(), offer: () => {} };
  const view = await HANDLERS.manyRows.handle({ study: { ...study, data }, all: true }, context);
  const { result } = await explain(
    { ...study, data, options: { rows: 'all' } },
    context.memory.loader,
    UNWATCHED,
  );

  const worker = new WorkerClient({ script: 'dist/worker.js', environment: () => ({}), log: () => {} });
  const { result: sent } = worker.request('manyRows', { study: { ...study, data }, all: true });
  expect((await sent.finally(() => worker.dispose())).crowd).toEqual(view.crowd);

  const light = setCrowdAside(view);
  const partOf = (feature, crowdId = light.crowdId) => crowdPart(light, { crowdId, feature });
  const rows = [...partOf(0).rows];
  expect([light.crowd, light.rows.length, new Set(rows).size]).toEqual([undefined, 1000, 1200]);
  result.features.forEach((_, feature) => {
    const { attributions, positions, levels } = partOf(feature).points;
    const gaps = rows.map((row, at) => Math.abs(attributions[at] - result.rows[row].values[feature]));
    expect(Math.max(...gaps)).toBeLessThan(1e-12);
    const own = view.points[feature];
    expect(Array.from(positions.subarray(0, 1000), (at) => levels?.[at] ?? at)).toEqual(
      own.positions.map((at) => own.levels?.[at] ?? at ?? NaN),
    );
  });
  expect(partOf(0, light.crowdId + 1)).toBeUndefined();

  const saved = await saveCrowd(file('result.json'), view);
  expect((await reopenCrowd(file('result.json'), saved)).crowd).toEqual(view.crowd);
  const bytes = readFileSync(file('result.crowd'));
  bytes[bytes.length >> 1] ^= 1;
  writeFileSync(file('result.crowd'), bytes);
  expect(await reopenCrowd(file('result.json'), saved)).toEqual({ ...view, crowd: undefined });
});

/** Makes all work look slow. */
function slowClock() {
  let now = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => (now += 100));
}

test.each([
  { game: 'conditional', sampler: 'gaussian' },
  { game: 'do', mechanisms: 'linear' },
])('a first look at $game values says what it is, and leaves the result as it was', async (options) => {
  const asked = { ...study, graph: 'media/sample/loans.dag', options: { ...options, budget: 3000 } };
  const offered = [];
  slowClock();
  const view = await explainOneRow(asked, 3, new Loader(), UNWATCHED, (partial) => offered.push(partial()));
  expect(firstLookOf(offered[0].summary.warnings)).toContain('200 rows');
  expect(offered[0].explanation).toMatchObject({
    row: 3,
    converged: false,
    prediction: view.explanation.prediction,
  });
  expect(view).toEqual(await explainOneRow(asked, 3, new Loader(), UNWATCHED));
});

test('so does a first look at importance', async () => {
  const asked = { study: { ...study, options: { budget: 10_000 } }, row: 0, wish: ['permutation'] };
  const offered = [];
  slowClock();
  const view = await featuresView(asked, new Loader(), UNWATCHED, (partial) => offered.push(partial()));
  const [first] = offered[0].results;
  expect([first.rowsUsed, first.converged, firstLookOf(first.warnings)]).toEqual([
    200,
    false,
    expect.any(String),
  ]);
  expect(view).toEqual(await featuresView(asked, new Loader(), UNWATCHED));
});

test('many rows follow a change to the earlier attributions that they are predicted from', async () => {
  const context = { ...UNWATCHED, memory: new Memory(), offer: () => {} };
  const attributions = file('earlier.json');
  const data = file('few.csv', readFileSync(study.data, 'utf8').split('\n', 25).join('\n'));
  const asked = { ...study, data, attributions, options: { method: 'shapley-prior', rows: '0-1' } };
  for (const count of [12, 16]) {
    const options = { rows: `0-${count - 1}` };
    const { result } = await explain({ ...study, data, options }, context.memory.loader, UNWATCHED);
    writeFileSync(attributions, JSON.stringify(result));
    const { summary } = await HANDLERS.manyRows.handle({ study: asked, all: false }, context);
    expect(summary.standIns[0].description).toContain(`the ${count} rows of earlier.json`);
  }
});
