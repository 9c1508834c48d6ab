import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import * as vscode from 'vscode';
import { until } from '../support/until.mjs';

const root = vscode.workspace.workspaceFolders[0].uri.fsPath;
const uri = (name) => vscode.Uri.file(path.join(root, name));
const extension = vscode.extensions.getExtension('attrix.attrix');
const { executeCommand } = vscode.commands;
let studies;

/** Waits until the active study's row is explained and passes `check`. */
function shownRow(what, check = () => true) {
  return until(what, () => {
    const { status, value } = studies.active?.state.row ?? {};
    return status === 'done' && check(value) && value;
  });
}

async function replaceAndSave(document, from, to) {
  const start = document.getText().indexOf(from);
  const edit = new vscode.WorkspaceEdit();
  edit.replace(
    document.uri,
    new vscode.Range(document.positionAt(start), document.positionAt(start + from.length)),
    to,
  );
  await vscode.workspace.applyEdit(edit);
  await document.save();
}

describe('the extension', () => {
  it('activates without starting the worker or loading a runtime', async () => {
    ({ studies } = (await extension.activate()).forTests);
    assert.equal(studies.worker.pid, undefined);
    const pieces = path.join(extension.extensionPath, 'dist/extension');
    for (const piece of fs.readdirSync(pieces).filter((name) => name.endsWith('.js')))
      assert.doesNotMatch(fs.readFileSync(path.join(pieces, piece), 'utf8'), /onnxruntime-(node|web)/);
  });

  it('registers every command that it contributes', async () => {
    const registered = await vscode.commands.getCommands();
    const contributed = extension.packageJSON.contributes.commands.map(({ command }) => command);
    assert.deepEqual(
      contributed.filter((command) => !registered.includes(command)),
      [],
    );
    assert.deepEqual(
      registered.filter((command) => /^attrix\.\w+$/.test(command)).sort(),
      Object.keys(extension.exports.forTests.commands).sort(),
    );
  });

  it('finds the model and the target for a table, and opens the panel beside it', async () => {
    await executeCommand('attrix.explain', uri('loans.csv'));
    const { label, probability } = await shownRow('the first row');
    assert.deepEqual(
      [studies.active.study.target, label, probability.toFixed(2)],
      ['outcome', 'repaid', '0.72'],
    );
    const tabs = () => vscode.window.tabGroups.all.map(({ activeTab }) => activeTab?.label).join();
    await until('both tabs', () => tabs() === 'loans.csv,Attrix: loans.csv');
  });

  it('follows the cursor', async () => {
    const editor = await vscode.window.showTextDocument(uri('loans.csv'), { viewColumn: 1 });
    editor.selection = new vscode.Selection(3, 5, 3, 5);
    assert.equal((await shownRow('row 2', ({ explanation }) => explanation.row === 2)).cells[0], '28');
  });

  it('explains again when the table is saved', async () => {
    await replaceAndSave(
      await vscode.workspace.openTextDocument(uri('loans.csv')),
      '\n28,bachelor',
      '\n61,bachelor',
    );
    await shownRow('the edited row', ({ cells }) => cells[0] === '61');
  });

  it('opens a study file and follows edits to it', async () => {
    const study = {
      schemaVersion: 1,
      model: 'model.onnx',
      data: 'loans-train.csv',
      options: { class: 'repaid' },
    };
    fs.writeFileSync(uri('a.attrix.json').fsPath, JSON.stringify(study));
    await executeCommand('attrix.explain', uri('a.attrix.json'));
    await shownRow(
      'the study',
      ({ summary }) => summary.data === 'loans-train.csv' && summary.class === 'repaid',
    );
    await replaceAndSave(await vscode.workspace.openTextDocument(uri('a.attrix.json')), 'repaid', 'unpaid');
    await shownRow('the edited study', ({ summary }) => summary.class === 'unpaid');
  });

  it('completes the keys of a study file', async () => {
    const document = await vscode.workspace.openTextDocument(uri('a.attrix.json'));
    await vscode.window.showTextDocument(document);
    const position = document.positionAt(document.getText().indexOf('"class"') + 1);
    await until('the completions', async () => {
      const { items } = await executeCommand('vscode.executeCompletionItemProvider', document.uri, position);
      return items.some(({ label }) => label === 'backgroundSize');
    });
  });

  it('shows a damaged model as a failed job', async () => {
    fs.truncateSync(uri('model.onnx').fsPath, 500);
    await until('the failure', () => studies.active.state.row.status === 'failed');
    assert.match(studies.active.state.row.message, /model.onnx .* truncated/);
  });
});
