import { expect, test } from 'vitest';
import { attrixJson, SAMPLE } from '../support/cli';
import { EXPLAIN, journey, openTab, readWaterfall } from '../support/journey';

const code = journey();
let panel;

async function chooseMethod(method, title) {
  await openTab(panel, 'Setup');
  await panel.getByLabel('Method', { exact: true }).selectOption({ label: method });
  await openTab(panel, 'This row');
  await panel.getByRole('heading', { name: title }).waitFor();
  return readWaterfall(panel, 0);
}

test('the waterfall has a badge', async () => {
  await code.rightClick('loans.csv', EXPLAIN);
  panel = await code.webview('[role=tablist]');
  await openTab(panel, 'This row');
  await readWaterfall(panel, 0);
  expect(await panel.locator('.badge').innerText()).toBe('every rank certain');
  await code.screenshot('badge');
});

test('values that do not add up have no baseline or prediction in their chart', async () => {
  const shown = await chooseMethod('banzhaf', 'What each feature adds');
  const { features, rows } = await attrixJson('explain', ...SAMPLE, '--rows', 0, '--method', 'banzhaf');
  expect(Object.keys(shown).sort()).toEqual(features.toSorted());
  features.forEach((name, at) => expect(shown[name]).toBeCloseTo(rows[0].values[at], 1));
  await panel.getByText('do not add up').waitFor();
});

test('a local surrogate shows its fit and its unit', async () => {
  await chooseMethod('glime-gaussian', 'The local surrogate');
  await panel.getByText(/Local fit: R².*one more standard deviation/).waitFor();
  expect(await panel.locator('.badge').innerText()).toMatch(/^top \d+ certain|^every/);
  await code.screenshot('surrogate');
});
