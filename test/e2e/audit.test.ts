import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { attrixJson, SAMPLE } from '../support/cli';
import { button, journey, readChart, settled, toNumber } from '../support/journey';

const LEAK = 'leakage:reminders_sent';

const code = journey((folder) => {
  const cells = ['DATA = "."', 'pd.read_csv(f"{DATA}/loans.csv")'].map((source) => ({
    cell_type: 'code',
    source,
    metadata: {},
    outputs: [],
  }));
  const notebook = { cells, metadata: { language_info: { name: 'python' } }, nbformat: 4, nbformat_minor: 2 };
  fs.writeFileSync(path.join(folder, 'notes.ipynb'), JSON.stringify(notebook));
});

const editorOf = (name) => code.page.locator(`.monaco-editor[data-uri$="/${name}"]`);
const open = async (name) => (await code.explorerItem(name)).click();
const problem = (text) => code.page.locator('.markers-panel .monaco-list-row', { hasText: text });

/** The labels in a table's rows. The editor draws them by style rules, so they are no part of its text. */
const labels = () =>
  editorOf('loans.csv')
    .locator('.view-line span[class*="ced-"]')
    .evaluateAll((spans) =>
      spans.flatMap((span) => /^"(.+)"$/.exec(getComputedStyle(span, '::after').content)?.[1] ?? []),
    );

async function hover(name, word, expected) {
  const shown = editorOf(name).locator('.monaco-hover:visible', { hasText: expected });
  const place = await editorOf(name)
    .locator('.view-line', { hasText: word })
    .first()
    .evaluate((line, word) => {
      const texts = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
      while (!texts.nextNode()!.textContent!.includes(word));
      const range = document.createRange();
      range.setStart(texts.currentNode, texts.currentNode.textContent!.indexOf(word));
      return range.getBoundingClientRect().toJSON();
    }, word);
  await expect
    .poll(async () => {
      await code.page.mouse.move(0, 0);
      await code.page.mouse.move(place.x + 5, place.y + 8, { steps: 2 });
      return shown.waitFor({ timeout: 2000 }).then(
        () => true,
        () => false,
      );
    })
    .toBe(true);
  return shown;
}

test('a script gets lenses without a worker, and a hover that offers an audit', async () => {
  await open('score.py');
  await expect.poll(() => editorOf('score.py').locator('.codelens-decoration').count()).toBe(2);
  expect(code.workers()).toEqual([]);
  const offer = await hover('score.py', 'education', 'Audit with Attrix');
  expect(await offer.innerText()).toContain('education is a column of loans.csv');
  await code.screenshot('beside-offer');
});

test('an audit of the sample shows the leak without scrolling, under the scores', async () => {
  await code.rightClick('loans.csv', 'Attrix: Audit Model');
  const panel = await code.webview('.overview');
  await settled(panel);
  const { summary, findings, confusion } = await attrixJson(
    'audit',
    ...SAMPLE,
    '--train',
    code.file('loans-train.csv'),
  );
  expect(await panel.locator('.headline').innerText()).toBe(summary);
  expect(await panel.locator('.training').innerText()).toContain('loans-train.csv');
  expect(await panel.locator('.message').allInnerTexts()).toEqual(findings.map(({ message }) => message));
  expect(findings[0].id).toBe(LEAK);
  const bottom = await panel
    .locator('.message')
    .first()
    .evaluate((text) => text.getBoundingClientRect().bottom);
  expect(bottom).toBeLessThan(750);
  await code.screenshot('overview');
  const counts = await readChart(panel, 'confusion');
  expect(counts.map((row) => row.slice(1).map(toNumber))).toEqual(confusion.counts);
});

test("the cursor's row shows its attributions, except while the table has unsaved edits", async () => {
  const { keyboard } = code.page;
  await editorOf('loans.csv').click({ position: { x: 200, y: 200 } });
  await keyboard.press('Control+Home');
  await keyboard.press('ArrowDown');
  await expect.poll(labels).toContain('→ probability of unpaid: 72%');
  const { features, rows } = await attrixJson('explain', ...SAMPLE, '--rows', 0);
  const shown = await labels();
  expect(shown).toHaveLength(features.length + 1);
  rows[0].values.forEach((value, at) => expect(toNumber(shown[at])).toBeCloseTo(value, 1));
  expect(await (await hover('loans.csv', 'bachelor', 'Game: ')).innerText()).toContain(
    'education = bachelor',
  );
  await code.screenshot('inline-attributions');

  await keyboard.type('1');
  await expect.poll(labels).toEqual([]);
  await keyboard.press('Control+z');
  await expect.poll(labels).toEqual(shown);
});

test('the finding in the Problems panel leads to its header cell, and its quick fix to the evidence', async () => {
  const panel = await code.webview('.overview');
  await panel.getByRole('tab', { name: 'Setup' }).click();
  await code.page.locator('[id="status.problems"]').click();
  await problem('leakage').click();
  const column = fs.readFileSync(code.file('loans.csv'), 'utf8').indexOf('reminders_sent') + 1;
  expect(await problem('leakage').innerText()).toContain(`[Ln 1, Col ${column}]`);
  await code.page.getByText('(14 selected)').waitFor();

  await problem('leakage').locator('.markers-panel-action-quickfix:not(.disabled)').click();
  await code.page.locator('.monaco-menu').getByText('Show the evidence (leakage)').click({ delay: 200 });
  const card = panel.locator(`[data-finding="${LEAK}"][aria-current="true"]`);
  await card.locator('canvas').waitFor();
  await expect.poll(() => card.evaluate((at) => at.getBoundingClientRect().top < innerHeight / 2)).toBe(true);
  await code.screenshot('problems-evidence');
});

test('a finding is silenced with a reason, and comes back', async () => {
  const panel = await code.webview('.overview');
  await problem('leakage').click();
  await problem('leakage').locator('.markers-panel-action-quickfix:not(.disabled)').click();
  await code.page.locator('.monaco-menu').getByText('Silence this finding (leakage)…').click({ delay: 200 });
  await code.page.locator('.quick-input-box input').fill('Known on the day');
  await code.page.keyboard.press('Enter');
  const silenced = panel.locator(`[data-silenced="${LEAK}"]`);
  await silenced.getByText('Known on the day').waitFor();
  expect(await problem('leakage').count()).toBe(0);
  await code.screenshot('overview-silenced');
  await button(silenced, 'Undo').click();
  await problem('leakage').waitFor();
});

test("a script's column shows its importance and finding, with a link into the panel", async () => {
  await editorOf('loans.csv').click({ position: { x: 200, y: 200 } });
  await open('score.py');
  await editorOf('score.py')
    .getByText(/Attrix: Audit \(1/)
    .waitFor();
  const shown = await hover('score.py', 'reminders_sent', /rank\s1\sof\s10/);
  expect(await shown.innerText()).toContain('Leakage: ');
  await code.screenshot('beside-hover');

  await shown.getByText('Mean absolute attribution').click();
  await code.webview('[role=tabpanel][aria-label="Many rows"]');
});

test("a notebook's cell gets a lens that explains, and closing the study clears its findings", async () => {
  await open('notes.ipynb');
  await code.page.locator('.notebookOverlay').getByText('Attrix: Audit').waitFor();
  await code.screenshot('beside-notebook');
  await code.page.locator('.notebookOverlay').getByText('Explain', { exact: true }).click();
  await code.webview('.headline[data-row]');
  await code.palette('Attrix: Close Study');
  await problem('leakage').waitFor({ state: 'detached' });
});
