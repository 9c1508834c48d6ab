import assert from 'node:assert/strict';
import fs from 'node:fs';
import * as vscode from 'vscode';
import { until } from '../support/until.mjs';
import { addRoots, beside, studies } from './two-roots';

async function invoke(name, input, token?) {
  const { content } = await vscode.lm.invokeTool(
    `attrix_${name}`,
    { input, toolInvocationToken: undefined },
    token,
  );
  assert.ok(content[0].value.length < 5000, 'The answer is compact.');
  return JSON.parse(content[0].value);
}

describe("an assistant's tools", () => {
  before(addRoots);

  it('audit finds the model, the target, the training data and the leak, and opens nothing', async () => {
    const { target, train, findings, metrics } = await invoke('audit', { data: 'north/loans.csv' });
    assert.deepEqual(
      [target, train, findings[0].id],
      ['outcome', 'loans-train.csv', 'leakage:reminders_sent'],
    );
    assert.ok(metrics.length > 0 && metrics.every(({ standardError }) => standardError > 0));
    assert.deepEqual(studies().sessions, []);
  });

  it('explain gives rows whose attributions add up, or mean effects', async () => {
    const { unit, rows } = await invoke('explain', { data: 'north/loans.csv', rows: [0, 3] });
    const [{ modelSays, attributions, baseline, prediction }] = rows;
    assert.deepEqual(
      [unit, rows.length, modelSays, attributions[0].feature, attributions[0].cell],
      ['log-odds of unpaid', 2, '72%', 'reminders_sent', '4'],
    );
    assert.ok(Math.abs(attributions.reduce((sum, { value }) => sum + value, baseline) - prediction) < 0.01);
    const overall = await invoke('explain', { data: beside('south/loans.csv') });
    assert.equal(overall.meanAbsoluteAttributions[0].feature, 'reminders_sent');
  });

  const study = (name, options) => {
    const stored = { schemaVersion: 1, model: 'model.onnx', data: 'loans.csv', target: 'outcome', options };
    fs.writeFileSync(beside(`south/${name}`), JSON.stringify(stored));
    return name;
  };

  it('sampled values come with standard errors', async () => {
    const input = { study: study('few.attrix.json', { method: 'sampled', budget: 5000 }), rows: [0] };
    const [{ method, attributions }] = (await invoke('explain', input)).rows;
    assert.match(method, /^Estimated by sampling/);
    assert.ok(attributions[0].standardError > 0);
  });

  it('errors say what to do', async () => {
    const data = 'north/loans.csv';
    await assert.rejects(invoke('audit', {}), /Call again with "data" and "model"/);
    await assert.rejects(invoke('audit', { data: 'loans.csv' }), /several workspace folders.*north.*south/);
    await assert.rejects(invoke('audit', { data: beside('tests.code-workspace') }), /outside the workspace/);
    await assert.rejects(invoke('explain', { data, rows: [-1] }), /"rows" must be at least 0/);
    await assert.rejects(invoke('explain', { data, rows: [200] }), /Choose from 0 to 199/);
  });

  it('cancelling stops the job in the worker', async () => {
    const source = new vscode.CancellationTokenSource();
    const input = { study: study('long.attrix.json', { method: 'sampled', tolerance: 0 }) };
    const jobs = () => [...studies().worker.pending.values()].map(({ start }) => start.name);
    const ending = assert.rejects(invoke('explain', input, source.token), /Cancel/);
    await until('the job to start', () => jobs().includes('manyRows'));
    source.cancel();
    await ending;
    await until('the job to end', () => !jobs().includes('manyRows'), 10_000);
  });
});
