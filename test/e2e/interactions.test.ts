import { expect, test } from 'vitest';
import { attrixJson, SAMPLE } from '../support/cli';
import { EXPLAIN, journey, openTab, readChart, settled, toNumber } from '../support/journey';

const code = journey();
let panel;

/** Compares a chart's table with enumeration, which shares no code with the tree algorithm behind the tab. */
async function expectChart(name, ...flags) {
  const { rows } = await attrixJson('interactions', ...SAMPLE, '--rows', 0, '--method', 'exact', ...flags);
  const truth = new Map(rows[0].interactions.map(({ features, value }) => [features.join(' × '), value]));
  const shown = await readChart(panel, `${name}-row-0`);
  for (const [subset, value] of shown) expect(toNumber(value), subset).toBeCloseTo(truth.get(subset), 2);
  return shown;
}

test('the Interactions tab names the strongest pair, and draws every pair', async () => {
  await code.rightClick('loans.csv', EXPLAIN);
  panel = await code.webview('[role=tablist]');
  await openTab(panel, 'Interactions');
  await panel.locator('.activity[data-status="done"] [data-index="sii"]').waitFor();
  await code.screenshot('interactions');
  const pairs = await expectChart('pairs');
  expect(pairs).toHaveLength(45);
  const [one, other] = pairs[0][0].split(' × ');
  expect(await panel.locator('.headline').innerText()).toMatch(
    new RegExp(`${one} = .* and ${other} = .* interact most`),
  );
});

test('the pickers change the index and the order', async () => {
  await panel.getByLabel('Index', { exact: true }).selectOption({ label: 'Faithful Shapley (FSI)' });
  await panel.getByLabel('Order', { exact: true }).selectOption({ label: 'up to three' });
  await panel.locator('.activity[data-status="done"] [data-index="fsi"][data-order="3"]').waitFor();
  expect(await expectChart('strongest', '--index', 'fsi', '--order', 3)).toHaveLength(45 + 120);
  await panel.locator('footer').scrollIntoViewIfNeeded();
  await code.screenshot('interactions-network');
});

test('the dependence plot is coloured by the strongest partner', async () => {
  await openTab(panel, 'Many rows');
  await settled(panel);
  const card = panel.locator('[data-chart="dependence"]');
  await card.getByLabel('Feature').selectOption({ label: 'credit_score' });
  await card.getByText('strongest partner, reminders_sent').waitFor();
  await card.scrollIntoViewIfNeeded();
  await code.screenshot('dependence');
});
