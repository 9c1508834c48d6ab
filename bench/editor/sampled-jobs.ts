import { setTimeout as sleep } from 'node:timers/promises';
import type { Frame } from 'playwright-core';
import { inputTime, lastBusy, msUntil } from './clocks';
import type { Window } from './window';

const ESTIMATE = '.activity > div:not(.outdated) .card';
const METHODS = ['kernel', 'permutation', 'lime', 'banzhaf', 'dynamic-banzhaf', 'sampled'];
const GAMES = ['Conditional', 'Causal'];
const TABS = ['Interactions', 'Trust', 'Many rows', 'Features'];

/**
 * A black box on all of Adult. Each time runs from a key or a click to the painted estimate, and counts whatever has
 * to be fitted. The worker has started and has read the files, which the first figure times.
 */
export async function useSampledJobs(window: Window): Promise<void> {
  const { page, figures } = window;
  await window.rightClick('adult.attrix.json', 'Attrix: Explain Predictions');
  const start = performance.now();
  const panel = await window.webview('.activity > div');
  figures.push({
    name: 'ms from the menu to the first result, with a new worker and page',
    value: performance.now() - start,
  });

  const openTab = (name: string): Promise<void> => panel.getByRole('tab', { name }).click();
  const first = async (
    what: string,
    act: () => Promise<unknown>,
    source?: Frame,
    selector = ESTIMATE,
  ): Promise<void> => {
    figures.push({
      name: `${what}: ms to the first estimate`,
      value: await msUntil(panel, selector, act, source),
      atMost: 500,
    });
  };

  await window.phase('sampled jobs', async () => {
    await cancel(window, panel, 'the audit');
    for (const [at, method] of METHODS.entries()) {
      await openTab('Setup');
      await panel.getByLabel('Method', { exact: true }).selectOption({ label: method });
      await openTab('This row');
      await page
        .locator('.view-line')
        .nth(at + 1)
        .click({ position: { x: 2, y: 5 } });
      await panel.locator(`.activity[data-status="done"] [data-row="${at}"]`).waitFor();
      await first(
        method,
        () => page.keyboard.press('ArrowDown'),
        page.mainFrame(),
        `[data-chart="row-${at + 1}"]`,
      );
      await panel.locator('.activity[data-status="done"]').first().waitFor();
    }
    for (const tab of TABS) {
      await first(tab, () => openTab(tab), panel, `[role=tabpanel][aria-label="${tab}"] ${ESTIMATE}`);
      if (tab === 'Features') await page.screenshot({ path: 'out/bench/editor/features.png' });
      await cancel(window, panel, tab);
    }
    await openTab('This row');
    for (const label of GAMES) {
      await first(`${label} game`, () => panel.getByLabel('Game', { exact: true }).selectOption({ label }));
      await page.screenshot({ path: 'out/bench/editor/first-look.png' });
      await cancel(window, panel, `${label} game`);
    }
  });
}

/** Cancels the job in sight, unless it ends by itself within a second. */
async function cancel(window: Window, panel: Frame, what: string): Promise<void> {
  await sleep(700);
  const button = panel.locator('.running button').first();
  // The job may end at any moment, and its button goes with it.
  const unlessEnded = async (error: unknown): Promise<undefined> => {
    if (await button.isVisible()) throw error;
  };
  if (await button.isVisible()) await button.focus({ timeout: 5000 }).catch(unlessEnded);
  if (!(await button.isVisible())) return;
  let quiet = Promise.resolve(0);
  const press = (): Promise<void> => {
    quiet = lastBusy(window.workers()[0]);
    return window.page.keyboard.press('Enter');
  };
  const said = await msUntil(panel, '.activity[data-status="cancelled"]', press).catch(unlessEnded);
  if (said === undefined) return;
  const stopped = (await quiet) - (await inputTime(panel));
  window.figures.push({
    name: `${what}: ms until a cancel has taken effect`,
    value: Math.max(said, stopped),
    atMost: 200,
    detail: `the view said so after ${said.toFixed(0)}, the worker was quiet after ${stopped.toFixed(0)}`,
  });
}
