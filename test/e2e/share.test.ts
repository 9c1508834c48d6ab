import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { attrixJson, SAMPLE } from '../support/cli';
import { button, EXPLAIN, journey, openTab, readChart, settled, toNumber } from '../support/journey';

const HOSTILE = '</script><b>north';
const code = journey();
let panel;

test('the Features tab shows the methods side by side, and says what their gaps mean', async () => {
  await code.rightClick('loans.csv', EXPLAIN);
  panel = await code.webview('[role=tablist]');
  await openTab(panel, 'Features');
  await settled(panel);
  const [first] = await readChart(panel, 'methods');
  expect(first).toHaveLength(9);
  const { features, values } = await attrixJson('importance', ...SAMPLE, '--target', 'outcome');
  expect(first[0]).toBe('reminders_sent');
  expect(toNumber(first[1])).toBeCloseTo(values[features.indexOf('reminders_sent')], 2);
  expect(await panel.locator('[data-gap=irreplaceable]').innerText()).toContain('reminders_sent');
  await code.screenshot('features');

  await panel.locator('[data-method=sobol-mda] summary').click();
  await panel.getByText('out-of-bag').first().waitFor();
});

test('after a restart the panel is back on its tab, with the saved result', async () => {
  const before = await readChart(panel, 'methods');
  await code.page.reload();
  panel = await code.webview('.reopened');
  expect(await readChart(panel, 'methods')).toEqual(before);
});

test('when the data changes, the row is explained again and the panel says what moved', async () => {
  await openTab(panel, 'This row');
  await settled(panel);
  const [header, first, ...rest] = fs.readFileSync(code.file('loans.csv'), 'utf8').split('\n');
  const cells = first.split(',');
  cells[header.split(',').indexOf('reminders_sent')] = '0';
  cells[header.split(',').indexOf('region')] = HOSTILE;
  fs.writeFileSync(code.file('loans.csv'), [header, cells.join(), ...rest].join('\n'));
  await panel.getByText('loans.csv has changed, so this was worked out again').waitFor();
  expect(await panel.locator('ul.moves').innerText()).toContain(
    'The attribution of reminders_sent went from',
  );
  await code.screenshot('moved');
});

test("a report is one file that draws the panel's charts and loads nothing", async () => {
  const shown = await readChart(panel, 'row-0');
  await button(panel, 'Save a report').click();
  await expect
    .poll(() => code.page.locator('.quick-input-box input').inputValue())
    .toContain('loans-report.html');
  await code.page.keyboard.press('Enter');
  const file = code.file('loans-report.html');
  await expect.poll(() => fs.existsSync(file)).toBe(true);
  expect(fs.readFileSync(file, 'utf8').includes(code.file('')), 'names a folder').toBe(false);

  const page = await code.page.context().newPage();
  const events = [];
  page.on('request', (request) => !request.url().startsWith('data:') && events.push(request.url()));
  page.on('pageerror', (error) => events.push(String(error)));
  page.on('console', (message) => events.push(message.text()));
  await page.goto(pathToFileURL(file).href);
  expect(await page.locator('.part > h1').allInnerTexts()).toEqual([
    'Overview',
    'Features',
    'Many rows',
    'Row 0',
  ]);
  expect(await readChart(page, 'row-0')).toEqual(shown);
  expect(shown.flat()).toContain(HOSTILE);
  expect(events).toEqual([pathToFileURL(file).href]);
  await page.screenshot({ path: 'out/screenshots/report.png', fullPage: true });
});
