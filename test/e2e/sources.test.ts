import fs from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { button, journey, openTab, readChart, settled } from '../support/journey';
import { clientModel, csvOf, pick, RULES, sourceRows } from '../support/sources';

const code = journey((folder) => {
  const write = (name, content) => fs.writeFileSync(path.join(folder, name), content);
  write('votes.csv', csvOf(pick(sourceRows(300, 0, true), 'x', 'y', 'site', ...RULES, 'label')));
  write('checked.csv', csvOf(pick(sourceRows(180, 1), 'x', 'y', 'site', 'label')));
  write('good.onnx', clientModel(1, 1));
  write('poor.onnx', clientModel(-1, 0));
  const study = {
    schemaVersion: 1,
    data: 'votes.csv',
    validation: 'checked.csv',
    target: 'label',
    features: ['x', 'y'],
  };
  write('votes.attrix.json', JSON.stringify(study));
});
let panel;

it('suggests the vote columns, values them, and traces a wrong prediction', async () => {
  await code.rightClick('votes.csv', 'Attrix: Value This Data');
  panel = await code.webview('.tabs');
  await openTab(panel, 'Data');
  await button(panel, 'Rules').click();
  await button(panel, 'Value 5 rules').waitFor();
  await code.screenshot('rules-empty');
  await button(panel, 'Value 5 rules').click();
  await panel.locator('[data-chart="rules-repairs"]').waitFor();
  await settled(panel);
  await code.screenshot('rules');
  expect((await readChart(panel, 'rule-values')).at(-1)[0]).toBe('lf_contrary');

  const trace = panel.locator('[data-chart="rule-trace"]');
  const [, row] = /(\d+)/.exec(await trace.locator('option').nth(1).textContent());
  await trace.getByLabel('Validation row', { exact: true }).selectOption(`row ${row}`);
  await trace.getByText(`Validation row ${row} is`).waitFor();
});

it('values clients by a column, and by their models', async () => {
  await button(panel, 'Clients').click();
  await button(panel, 'Value by site').waitFor();
  await code.screenshot('clients-empty');
  await button(panel, 'Value by site').click();
  await panel.locator('[data-chart="clients-rounds"]').waitFor();
  await code.screenshot('clients');
  expect((await readChart(panel, 'client-values')).at(-1)[0]).toBe('west');

  await button(panel, 'Choose others').click();
  await button(panel, "choose each client's model…").click();
  await code.pick('good.onnx');
  await code.pick('poor.onnx');
  await code.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
  await panel.locator('[data-chart="clients-round"]').waitFor();
  expect((await readChart(panel, 'client-values')).map(([name]) => name)).toEqual(['good', 'poor']);
});
