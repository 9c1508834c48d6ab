import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Frame } from 'playwright-core';
import { longestFrame, msUntil } from './clocks';
import type { Window } from './window';

export const LARGE_ROWS = 100_000;
const MOVES = 30;
/** Input is answered within this time if no frame takes longer. */
const FRAME_MS = 100;

/** A tree model on a large CSV, which is open in the editor: the cursor, and then every row in the beeswarm. */
export async function useLargeTable(window: Window): Promise<void> {
  const open = async (): Promise<void> => {
    await (await window.explorerItem('large.csv')).dblclick();
    await window.page.getByRole('button', { name: 'Open Anyway' }).click();
    await window.page.locator('.view-line').first().waitFor();
    await sleep(4000);
  };
  await window.phase('VS Code opens a large table, with no study', open, false);
  await window.phase('VS Code moves the cursor, with no study', () => measureFloor(window), false);
  const panel = await window.phase('opening its study', async () => {
    await window.rightClick('large.attrix.json', 'Attrix: Explain Predictions');
    return window.webview('.activity[data-status="done"] [data-row="0"]');
  });
  await window.phase('moving the cursor', () => moveCursor(window, panel));
  await window.phase('plotting every row', () => plotAll(window, panel));
  await window.phase('using the plot', () => usePlot(window, panel));
}

/** How long each step down the table takes to show in `view`, from the quickest to the slowest. */
async function timeMoves({ page }: Window, view: Frame, shown: (row: number) => string): Promise<number[]> {
  await page
    .locator('.view-line')
    .nth(1)
    .click({ position: { x: 2, y: 5 } });
  await sleep(2000);
  const times = [];
  for (let row = 1; row <= MOVES; row++) {
    times.push(await msUntil(view, shown(row), () => page.keyboard.press('ArrowDown'), page.mainFrame()));
    await sleep(200);
  }
  return times.sort((a, b) => a - b);
}

/** What no extension can beat here: the same keys, shown by a page that does nothing else. */
async function measureFloor(window: Window): Promise<void> {
  await window.palette('Probe: Toggle the Echo');
  const times = await timeMoves(window, await window.webview('#echo'), (row) => `[data-echo="${row}"]`);
  window.figures.push({
    name: `VS Code alone: ms from a key to a number in a bare page, median of ${MOVES}`,
    value: times[MOVES / 2],
    detail: `the slowest took ${times[MOVES - 1].toFixed(0)}`,
  });
  await window.page.keyboard.press('Control+Home');
  await window.palette('Probe: Toggle the Echo');
}

async function moveCursor(window: Window, panel: Frame): Promise<void> {
  const times = await timeMoves(window, panel, (row) => `[data-chart="row-${row}"] canvas`);
  window.figures.push(
    {
      name: `ms from a key to the next row's waterfall, median of ${MOVES}`,
      value: times[MOVES / 2],
      atMost: 100,
    },
    {
      name: 'the same, the slowest',
      value: times[MOVES - 1],
      atMost: 100,
      detail: `${times.filter((ms) => ms > 100).length} over`,
    },
  );
}

async function plotAll({ figures, page }: Window, panel: Frame): Promise<void> {
  const painted = async (words: string): Promise<void> => {
    await panel.locator('.activity[data-status="done"]').getByText(words).waitFor();
    await panel.getByText('are drawn').waitFor({ state: 'detached' });
    await panel.locator('canvas[aria-busy="true"]').first().waitFor({ state: 'detached' });
  };
  await panel.getByRole('tab', { name: 'Many rows' }).click();
  await painted('A random 10,000 of');
  await panel.locator('[data-chart="beeswarm"]').scrollIntoViewIfNeeded();
  const start = performance.now();
  const value = await longestFrame(panel, async () => {
    await panel.getByText('Explain all').dispatchEvent('click');
    await painted('All 100,000 rows');
  });
  const detail = `in ${((performance.now() - start) / 1000).toFixed(1)} s`;
  figures.push({
    name: 'longest frame while 100,000 rows are explained and plotted, in ms',
    value,
    atMost: FRAME_MS,
    detail,
  });
  await page.screenshot({ path: 'out/bench/editor/beeswarm.png' });
}

async function usePlot({ page, figures, folder }: Window, panel: Frame): Promise<void> {
  const measure = async (what: string, act: () => Promise<unknown>): Promise<void> => {
    figures.push({
      name: `longest frame ${what}, in ms`,
      value: await longestFrame(panel, act),
      atMost: FRAME_MS,
    });
  };
  const [swarm, curve] = ['beeswarm', 'dependence'].map((name) => panel.locator(`[data-chart="${name}"]`));
  const box = (await swarm.locator('canvas').boundingBox())!;
  const sweep = async (): Promise<void> => {
    await page.mouse.move(box.x + box.width - 20, box.y + 17);
    await page.mouse.move(box.x + 0.45 * box.width, box.y + 17, { steps: 40 });
  };
  await measure('while hovering', sweep);
  await page.screenshot({ path: 'out/bench/editor/hover.png' });

  await measure('in the table, by keyboard', async () => {
    await swarm.locator('[aria-label="Show as a table"]').press('Enter');
    for (let turn = 0; turn < 3; turn++) await swarm.locator('[aria-label="Next page"]').press('Enter');
  });
  await page.screenshot({ path: 'out/bench/editor/table.png' });
  await swarm.locator('[aria-label="Show as a table"]').press('Enter');

  await curve.scrollIntoViewIfNeeded();
  await measure('on choosing another feature', async () => {
    await curve.locator('select').selectOption({ index: 1 });
    await sleep(500);
  });
  await page.screenshot({ path: 'out/bench/editor/dependence.png' });

  await curve.locator('[aria-label="Show as a table"]').click();
  const file = path.join(folder, 'large-dependence.csv');
  await measure('during an export', async () => {
    await curve.locator('[aria-label="Save as CSV"]').click();
    await page.locator('.quick-input-list').getByText('notes').waitFor();
  });
  await page.keyboard.press('Enter');
  for (let tries = 0; tries < 100 && !existsSync(file); tries++) await sleep(100);
  const value = readFileSync(file, 'utf8').trimEnd().split('\n').length - 1;
  figures.push({ name: 'rows exported', value, atLeast: LARGE_ROWS, atMost: LARGE_ROWS });

  await swarm.scrollIntoViewIfNeeded();
  const { x, y } = (await swarm.locator('canvas').boundingBox())!;
  await page.mouse.move(x + 0.52 * box.width, y + 17, { steps: 5 });
  await swarm.locator('canvas[style*="pointer"]').waitFor({ timeout: 5000 });
  const click = (): Promise<void> => page.mouse.click(x + 0.52 * box.width, y + 17);
  const opened = await msUntil(panel, '.activity > div:not(.outdated) [data-row]', click);
  figures.push({ name: "ms from a click on a point to its row's waterfall", value: opened });
}
