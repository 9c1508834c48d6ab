import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { until } from '../support/until.mjs';
import { closeEverything, studies } from './two-roots';

const { executeCommand } = vscode.commands;
const [{ steps }] = vscode.extensions.getExtension('attrix.attrix').packageJSON.contributes.walkthroughs;

function press({ description }) {
  const [, command, query] = /\(command:([\w.]+)\?(.*)\)$/.exec(description);
  return executeCommand(command, ...JSON.parse(decodeURIComponent(query)));
}

describe('the walkthrough', () => {
  before(closeEverything);
  after(closeEverything);

  it('stays in sight while its buttons lead to the leak', async () => {
    const inSight = () => vscode.window.tabGroups.all.map(({ activeTab }) => activeTab?.label).join();
    await executeCommand('attrix.openWalkthrough');
    // Its tab's label depends on the editor's version.
    const walkthrough = await until('the walkthrough', inSight);
    const shown = [];
    for (const step of steps.slice(0, 3)) {
      await press(step);
      shown.push(studies().active.info.spotlight.tab);
      await until('all three tabs', () => inSight() === `${walkthrough},loans.csv,Attrix: loans.csv`);
    }
    assert.deepEqual(shown, ['This row', 'Overview', 'Probe']);
    void studies().active.run('audit');
    await until(
      'the leak',
      () => studies().active.state.audit.value?.findings[0]?.id === 'leakage:reminders_sent',
    );
  });
});
