import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { until } from '../support/until.mjs';
import { addRoots, beside, studies } from './two-roots';

const { executeCommand } = vscode.commands;
const uri = (name) => vscode.Uri.file(beside(name));

describe('a workspace with the same file names in two roots', () => {
  before(addRoots);

  it("explains each table with its own root's model, under titles that differ", async () => {
    for (const [root, probability] of [
      ['north', '0.72'],
      ['south', '0.03'],
    ]) {
      await executeCommand('attrix.explain', uri(`${root}/loans.csv`));
      const session = studies().sessionOf(uri(`${root}/loans.csv`));
      await until('the row', () => session.state.row.status === 'done');
      assert.deepEqual(
        [session.study.model, session.state.row.value.probability.toFixed(2)],
        [beside(`${root}/model.onnx`), probability],
      );
    }
    const titles = () => vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs.map(({ label }) => label));
    await until('both titles', () =>
      ['north', 'south'].every((root) => titles().includes(`Attrix: ${root}/loans.csv`)),
    );
  });

  it("finds a script's files in its own root, and heeds that root's settings", async () => {
    const lenses = async (root) => {
      const document = await vscode.workspace.openTextDocument(uri(`${root}/score.py`));
      return executeCommand('vscode.executeCodeLensProvider', document.uri);
    };
    const files = (await lenses('north')).map(({ command }) => command.arguments[1]);
    assert.ok(files.includes(beside('north/model.onnx')), String(files));
    assert.deepEqual(
      files.filter((file) => !file.startsWith(beside('north'))),
      [],
    );
    assert.deepEqual(await lenses('south'), []);
  });
});
