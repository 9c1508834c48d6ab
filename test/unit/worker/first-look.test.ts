import { afterEach, expect, test, vi } from 'vitest';
import { UNWATCHED } from '../../../src/analyses/job';
import { firstLookOf } from '../../../src/protocol/results/first-look';
import { HANDLERS } from '../../../src/worker/handlers';
import { Memory } from '../../../src/worker/memory';

const study = { model: 'media/sample/model.onnx', data: 'media/sample/loans.csv', target: 'outcome' };

afterEach(() => vi.restoreAllMocks());

test.each([
  ['games', ({ games }) => games[0].summary],
  ['interactions', ({ summary }) => summary],
  ['manyRows', ({ summary }) => summary],
  ['trust', (view) => view],
  ['comparison', (view) => view],
])('the first look of %s says what it is, and leaves the result as it was', async (name, summaryOf) => {
  const options = { scale: 'output', backgroundSize: 8, rows: '0-11', cohort: 'age > 40' };
  const run = (offer) =>
    HANDLERS[name].handle(
      {
        study: { ...study, options: { ...options, ...(name !== 'interactions' && { budget: 2000 }) } },
        row: 3,
      },
      { ...UNWATCHED, memory: new Memory(), offer },
    );
  const offered = [];
  let now = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => (now += 1000));
  const view = await run((partial) => offered.push(partial()));
  expect(firstLookOf(summaryOf(offered[0]).warnings)).toBeDefined();
  expect(firstLookOf(summaryOf(view).warnings)).toBeUndefined();
  // With the clock stopped, no first look is ever due.
  vi.spyOn(performance, 'now').mockImplementation(() => 0);
  expect(view).toEqual(await run(() => {}));
});
