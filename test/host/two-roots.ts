import fs from 'node:fs';
import path from 'node:path';
import * as vscode from 'vscode';
import { until } from '../support/until.mjs';

const extension = vscode.extensions.getExtension('attrix.attrix');

export const studies = () => extension.exports.forTests.studies;

/** A path beside the workspace's first folder. */
export const beside = (name) => path.join(vscode.workspace.workspaceFolders[0].uri.fsPath, '..', name);

export async function closeEverything() {
  for (const session of [...studies().sessions]) studies().close(session);
  await vscode.commands.executeCommand('workbench.action.closeAllGroups');
}

/** Adds the folders north and south, whose files have the same names. South's first borrower had no reminders. */
export async function addRoots() {
  await extension.activate();
  await closeEverything();
  if (fs.existsSync(beside('north'))) return;
  for (const root of ['north', 'south']) {
    fs.cpSync(path.join(extension.extensionPath, 'media/sample'), beside(root), { recursive: true });
    const lines = fs
      .readFileSync(beside(`${root}/loans.csv`), 'utf8')
      .split('\n')
      .slice(0, 201);
    if (root === 'south') lines[1] = lines[1].replace(',4,repaid', ',0,repaid');
    fs.writeFileSync(beside(`${root}/loans.csv`), lines.join('\n'));
  }
  fs.mkdirSync(beside('south/.vscode'));
  fs.writeFileSync(beside('south/.vscode/settings.json'), '{ "attrix.codeLens": false }');
  const count = vscode.workspace.workspaceFolders.length;
  const added = ['north', 'south'].map((root) => ({ uri: vscode.Uri.file(beside(root)) }));
  vscode.workspace.updateWorkspaceFolders(count, 0, ...added);
  await until(
    'the folders',
    () => vscode.workspace.getConfiguration('attrix', added[1].uri).get('codeLens') === false,
  );
}
