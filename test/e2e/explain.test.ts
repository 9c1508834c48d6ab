import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { attrixJson, SAMPLE } from '../support/cli';
import {
  button,
  EXPLAIN,
  expectWaterfall,
  journey,
  openTab,
  readChart,
  readWaterfall,
  settled,
  toNumber,
} from '../support/journey';

const code = journey((folder) => {
  fs.mkdirSync(path.join(folder, 'renamed'));
  fs.copyFileSync(path.join(folder, 'model.onnx'), path.join(folder, 'renamed/model.onnx'));
  const loans = fs.readFileSync(path.join(folder, 'loans.csv'), 'utf8');
  fs.writeFileSync(path.join(folder, 'renamed/applicants.csv'), loans.replace('income', '<b>salary</b>'));
});
let panel;

/** By enumeration, which shares no code with the tree algorithm that the views use. */
const truth = (row, ...flags) =>
  attrixJson('explain', ...SAMPLE, '--rows', row, '--method', 'exact', ...flags);

test('a right-click on the sample leads to its overview and waterfall, with no question asked', async () => {
  await code.rightClick('loans.csv', EXPLAIN);
  panel = await code.webview('[role=tabpanel][aria-label=Overview]');
  await openTab(panel, 'This row');
  expectWaterfall(await readWaterfall(panel, 0), await truth(0), 0.0051);
  expect(await panel.locator('.headline').innerText()).toMatch(
    /unpaid is 72% \(actual: repaid\).*reminders_sent = 4 raises it most/,
  );
  await code.screenshot('first-chart');
});

test('the side bar and the panel follow the cursor', async () => {
  await code.page.locator('.activitybar').getByLabel('Attrix', { exact: true }).first().click();
  const sidebar = await code.webview('main:not([role]) .headline');
  const before = await readWaterfall(sidebar, 0);
  await code.page
    .locator('.view-line', { hasText: '64,master' })
    .first()
    .click({ position: { x: 20, y: 5 } });
  await code.page.keyboard.press('ArrowDown');

  const after = await readWaterfall(sidebar, 2);
  expect(after).not.toEqual(before);
  expectWaterfall(after, await truth(2), 0.0051);
  expect(await readWaterfall(panel, 2)).toEqual(after);
});

test('many rows show the leak, and a click on a point opens its row', async () => {
  await openTab(panel, 'Many rows');
  await settled(panel);
  expect((await readChart(panel, 'importance'))[0][0]).toBe('reminders_sent');
  await code.page
    .locator('.view-line', { hasText: '48,bachelor,freelance,west' })
    .first()
    .click({ position: { x: 20, y: 5 } });
  await code.page.getByRole('treeitem', { name: /Explain row 0/ }).waitFor();
  await code.screenshot('many-rows');

  // Sweep the top lane from its right end until the pointer shows that it is over a point.
  const swarm = panel.locator('[data-chart="beeswarm"] canvas');
  await swarm.scrollIntoViewIfNeeded();
  const box = await swarm.boundingBox();
  for (let x = box.width - 10; (await swarm.evaluate(({ style }) => style.cursor)) !== 'pointer'; x -= 3) {
    expect(x).toBeGreaterThan(box.width / 2);
    await code.page.mouse.move(box.x + x, box.y + 17);
    await code.page.waitForTimeout(50);
  }
  await code.page.mouse.down();
  await code.page.mouse.up();
  const row = await panel.locator('[data-row]:not([data-row="0"])').getAttribute('data-row');
  expect((await readWaterfall(panel, row)).reminders_sent).toBeGreaterThan(3);
  await expect.poll(() => code.page.locator('.active-line-number').innerText()).toBe(String(Number(row) + 2));
});

test('the row table sorts by error and turns pages', async () => {
  await openTab(panel, 'Predictions');
  await button(panel, 'Error').click();
  await panel.locator('th[aria-sort="descending"]').waitFor();
  const errors = async () => (await panel.locator('tbody td:nth-child(4)').allInnerTexts()).map(toNumber);
  const first = await errors();
  await code.screenshot('predictions');
  await button(panel, 'Next page').click();
  await panel.getByText('51–100 of 1,000').waitFor();
  const both = [...first, ...(await errors())];
  expect(both).toEqual(both.toSorted((a, b) => b - a));
  expect(first[0]).toBeGreaterThan(0.9);
});

test('the class and scale pickers change what is explained', async () => {
  await panel.getByLabel('Class', { exact: true }).selectOption({ label: 'repaid' });
  await panel.getByLabel('Scale', { exact: true }).selectOption({ label: 'probability' });
  await openTab(panel, 'This row');
  await panel.getByLabel('Row number').fill('0');
  await panel.getByLabel('Row number').press('Enter');
  await panel.getByText('probability (output scale)').waitFor();
  expectWaterfall(
    await readWaterfall(panel, 0),
    await truth(0, '--class', 'repaid', '--scale', 'output'),
    0.00051,
  );
});

test('a long job streams results and can be cancelled', async () => {
  await openTab(panel, 'Many rows');
  await panel.locator('.activity[data-status="running"] canvas').first().waitFor();
  await code.screenshot('running');
  await button(panel, 'Cancel').click();
  await settled(panel, 'cancelled');
  expect(await panel.locator('.notice').innerText()).toContain('This is what had been worked out by then');
  expect(await panel.locator('canvas').count()).toBe(3);
});

test('a killed worker fails its job with a message, and the next job starts a new one', async () => {
  await button(panel, 'Run again').click();
  await settled(panel, 'running');
  const [worker] = code.workers();
  process.kill(worker, 'SIGKILL');
  await settled(panel, 'failed');
  expect(await panel.getByRole('alert').innerText()).toContain('worker stopped unexpectedly (SIGKILL)');

  await button(panel, 'Run again').click();
  await panel.locator('canvas').first().waitFor();
  await panel.getByLabel('Scale', { exact: true }).selectOption({ label: 'logit' });
  await panel.getByText('All 1,000 rows').waitFor();
  expect(code.workers()).toHaveLength(1);
  expect(code.workers()).not.toContain(worker);
});

test('a saved study gives the command line the same answer', async () => {
  await openTab(panel, 'Setup');
  await button(panel, 'Save study…').click();
  await expect
    .poll(() => code.page.locator('.quick-input-box input').inputValue())
    .toContain('loans.attrix.json');
  await code.page.keyboard.press('Enter');
  await panel.getByText('loans.attrix.json holds them').waitFor();

  const study = code.file('loans.attrix.json');
  expect(JSON.parse(fs.readFileSync(study, 'utf8'))).toEqual({
    schemaVersion: 1,
    model: 'model.onnx',
    data: 'loans.csv',
    target: 'outcome',
    options: { class: 'repaid', scale: 'logit' },
  });
  await openTab(panel, 'This row');
  expectWaterfall(await readWaterfall(panel, 0), await attrixJson('explain', study, '--rows', 0), 0.0051);
});

test('a missing column is reported in the view and mended in the column mapping', async () => {
  await code.palette('View: Close All Editors');
  await code.palette('View: Show Explorer');
  await code.rightClick('renamed/model.onnx', EXPLAIN);
  panel = await code.webview('[role=alert]');
  expect(await panel.getByRole('alert').innerText()).toContain(
    'model.onnx needs "income", but applicants.csv has no such column',
  );
  await button(panel, 'Open Setup').click();
  await panel.getByLabel('Column for income').waitFor();
  await code.screenshot('mapping');
  await panel.getByLabel('Column for income').selectOption({ label: '<b>salary</b>' });
  await openTab(panel, 'This row');
  const { features, rows } = await truth(0);
  expect((await readWaterfall(panel, 0))['<b>salary</b>']).toBeCloseTo(
    rows[0].values[features.indexOf('income')],
    2,
  );
});

test('"Attrix: Open Sample" opens and explains the bundled sample', async () => {
  await code.palette('View: Close All Editors');
  await code.palette('Attrix: Open Sample');
  panel = await code.webview('[role=tablist]');
  await openTab(panel, 'This row');
  expectWaterfall(await readWaterfall(panel, 0), await truth(0), 0.0051);
});
