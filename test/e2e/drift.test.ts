import fs from 'node:fs';
import { expect, test } from 'vitest';
import { attrixJson } from '../support/cli';
import { button, journey, readChart, settled, toNumber } from '../support/journey';

/** In the new table every borrower's credit score is lower. */
const code = journey((folder) => {
  const [header, ...rows] = fs.readFileSync(`${folder}/loans.csv`, 'utf8').trim().split('\n');
  const score = header.split(',').indexOf('credit_score');
  const lowered = rows.map((row) =>
    row.split(',').map((cell, at) => (at === score && cell ? cell - 40 : cell)),
  );
  fs.writeFileSync(`${folder}/loans-new.csv`, [header, ...lowered.slice(0, 600)].join('\n'));
});

test('two selected tables give a waterfall of the change, and tint the graph', async () => {
  await code.rightClick('loans-new.csv', 'Attrix: Explain the Change', ['loans.csv']);
  const panel = await code.webview('.drift-choices');
  const files = { model: 'model.onnx', data: 'loans.csv', new: 'loans-new.csv', graph: 'loans.dag' };
  const flags = Object.entries(files).flatMap(([flag, name]) => [`--${flag}`, code.file(name)]);
  const expected = await attrixJson('drift', ...flags, '--target', 'outcome');
  const shareOf = (name) => expected.values[expected.mechanisms.indexOf(name)];
  await settled(panel);

  expect(await panel.locator('.headline').innerText()).toMatch(
    /^The mean probability of unpaid .* credit_score/,
  );
  expect((await readChart(panel, 'moved-columns'))[0][0]).toBe('credit_score');
  const [old, ...steps] = await readChart(panel, 'change');
  expect(toNumber(old[1])).toBeCloseTo(expected.oldValue, 3);
  expect(toNumber(steps.pop()[1])).toBeCloseTo(expected.newValue, 3);
  expect(steps).toHaveLength(expected.mechanisms.length);
  for (const [name, value] of steps) expect(toNumber(value), name).toBeCloseTo(shareOf(name), 3);
  await code.screenshot('drift');

  await button(panel, 'Open the graph').click();
  const graph = await code.webview('.canvas[data-status="done"] .node.valued');
  const caption = () => graph.locator('.caption').innerText();
  expect(await caption()).toContain('The change from loans.csv to loans-new.csv');
  const shown = await graph.locator('[data-node="credit_score"] .value').innerText();
  expect(toNumber(shown)).toBeCloseTo(shareOf('credit_score'), 2);
  await code.screenshot('drift-graph');

  await button(graph, 'Show a row').click();
  await expect.poll(caption).toContain('of loans.csv');
});
