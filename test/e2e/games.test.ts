import { expect, test } from 'vitest';
import { attrixJson, SAMPLE } from '../support/cli';
import {
  EXPLAIN,
  expectWaterfall,
  journey,
  openTab,
  readChart,
  readWaterfall,
  settled,
  toNumber,
} from '../support/journey';

const code = journey();
let panel;

const pick = (label, choice) => panel.getByLabel(label, { exact: true }).selectOption({ label: choice });
const GRAPH = [...SAMPLE, '--target', 'outcome', '--graph', 'media/sample/loans.dag', '--rows', 0];

test('dependent features are summed in a waterfall of their own', async () => {
  await code.rightClick('loans.csv', EXPLAIN);
  panel = await code.webview('[role=tablist]');
  await openTab(panel, 'This row');
  const single = await readWaterfall(panel, 0);
  await panel.getByText('Features that depend on each other').click();
  const grouped = await readChart(panel, 'grouped-row-0');
  expect(toNumber(grouped.find(([name]) => name === 'education + income')[2])).toBeCloseTo(
    single.education + single.income,
    1,
  );
  await panel.locator('footer').scrollIntoViewIfNeeded();
  await code.screenshot('grouped');
});

test('many rows have tests of significance and a mediation plot', async () => {
  await openTab(panel, 'Many rows');
  await panel.getByText('Significance and mediation').click();
  await pick('The cause', 'income');
  await pick('The mediator', 'education');
  expect((await readChart(panel, 'mediation')).map(([level]) => level)).toEqual([
    'bachelor',
    'master',
    'school',
  ]);
  await panel.locator('footer').scrollIntoViewIfNeeded();
  await code.screenshot('significance');
});

test("with a graph, the do game gives the command line's values and each node's fit", async () => {
  await openTab(panel, 'Setup');
  await panel.getByLabel('Choose the graph').click();
  await code.pick('loans.dag');
  await pick('Game', 'do-Shapley');
  await openTab(panel, 'This row');
  await panel.getByText('How well each node follows from its causes').waitFor();
  expectWaterfall(
    await readWaterfall(panel, 0),
    await attrixJson('explain', ...GRAPH, '--game', 'do'),
    0.0051,
  );
  await code.screenshot('do');
});

test('the games stand side by side', async () => {
  await openTab(panel, 'Games');
  await settled(panel);
  expect(await panel.locator('.headline').innerText()).toContain('reminders_sent leads in every game');
  expect(await panel.locator('.games dt').allInnerTexts()).toEqual([
    'Marginal',
    'Conditional',
    'Asymmetric',
    'Causal',
    'Asymmetric causal',
    'do-Shapley',
  ]);
  // Age hardly matters to the model itself, but it is a root cause of much that does.
  const [, , marginal, , , asymmetric] = (await readChart(panel, 'games-row-0'))
    .find(([name]) => name === 'age')
    .map(toNumber);
  expect(Math.abs(asymmetric)).toBeGreaterThan(5 * Math.abs(marginal));
  await code.screenshot('games');
});
