import { expect, test } from 'vitest';
import { attrixJson, SAMPLE } from '../support/cli';
import { EXPLAIN, journey, openTab, readChart, settled, toNumber } from '../support/journey';

const code = journey();

test('the Trust tab opens with a verdict on the sample, and charts every check', async () => {
  await code.rightClick('loans.csv', EXPLAIN);
  const panel = await code.webview('[role=tablist]');
  await openTab(panel, 'Trust');
  await panel.locator('.verdict').waitFor();
  await settled(panel);

  const { verdict, backgrounds, features } = await attrixJson('trust', ...SAMPLE, '--rows', 0);
  expect(await panel.locator('.verdict .headline').innerText()).toBe(verdict.sentence);
  expect(verdict.sentence).toMatch(/^(Yes|Partly): /);
  expect(await panel.locator('.verdict').innerText()).toContain(verdict.advice);
  expect(await panel.locator('.checks canvas').count()).toBe(12);

  const [[name, sampling, background]] = await readChart(panel, 'trust-noise-row-0');
  expect([name, toNumber(sampling)]).toEqual(['reminders_sent', 0]);
  expect(toNumber(background)).toBeCloseTo(backgrounds.noise[features.indexOf(name)], 2);

  await panel.locator('.row-picker').scrollIntoViewIfNeeded();
  await code.screenshot('trust-verdict');
});
