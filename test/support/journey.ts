import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { afterAll, afterEach, beforeAll, expect, inject } from 'vitest';
import { openWorkbench } from './workbench.mjs';

export const EXPLAIN = 'Attrix: Explain Predictions';

/**
 * One window of VS Code for all tests of a file, with the packaged extension installed and a copy of the sample open.
 * `prepare` may add files to the folder first.
 */
export function journey(prepare = (folder) => folder) {
  const folder = path.join(fs.mkdtempSync(path.join(os.tmpdir(), 'attrix-')), 'sample');
  const code = {
    file: (name) => path.join(folder, name),
    screenshot: (name) => code.page.screenshot({ path: `out/screenshots/${name}.png` }),
  };
  beforeAll(async () => {
    fs.cpSync('media/sample', folder, { recursive: true });
    prepare(folder);
    const address = inject('addresses')[process.env.VITEST_POOL_ID - 1];
    Object.assign(code, await openWorkbench({ folder, address }));
  });
  afterEach(async ({ task }) => {
    if (task.result?.state === 'fail') await code.screenshot(`failed-${task.id}`);
    expect(code.pageErrors.splice(0)).toEqual([]);
  });
  afterAll(async () => {
    await code.stop?.();
    fs.rmSync(path.dirname(folder), { recursive: true, force: true });
  });
  return code;
}

export const openTab = (panel, name) => panel.getByRole('tab', { name }).click();
export const button = (view, name) => view.getByRole('button', { name, exact: true });
export const settled = (view, status = 'done') =>
  view.locator(`.activity[data-status="${status}"]`).waitFor();
export const toNumber = (text) => Number(text.replace('−', '-').replaceAll(',', ''));

/** The cells of a chart's table view. The chart is shown again afterwards. */
export async function readChart(view, name) {
  const card = view.locator(`[data-chart="${name}"]`);
  await button(card, 'Show as a table').click();
  const rows = await card
    .locator('tbody tr')
    .evaluateAll((all) => all.map((row) => [...row.cells].map((cell) => cell.textContent)));
  await button(card, 'Show as a table').click();
  return rows;
}

/** A row's waterfall, as a number for each name. */
export async function readWaterfall(view, row) {
  await view.locator(`.activity[data-status="done"] [data-row="${row}"]`).waitFor();
  const rows = await readChart(view, `row-${row}`);
  return Object.fromEntries(rows.map(([name, , value]) => [name, toNumber(value)]));
}

export function expectWaterfall(shown, { features, rows: [{ values, baseline, prediction }] }, tolerance) {
  const expected = {
    Baseline: baseline,
    Prediction: prediction,
    ...Object.fromEntries(features.map((name, at) => [name, values[at]])),
  };
  expect(Object.keys(shown).sort()).toEqual(Object.keys(expected).sort());
  for (const name in expected)
    expect(Math.abs(shown[name] - expected[name]), name).toBeLessThanOrEqual(tolerance);
}
