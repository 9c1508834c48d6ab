import * as vscode from 'vscode';
import { treeFilesInWorkspace } from './files';
import { holdsTrees, SHARED_ENDINGS } from './tree-files';

const SEARCH_AFTER_MS = 50;

/** A menu can test only a file's name. This keeps the list of `.json` and `.txt` models that menus look in. */
export function listTreeFilesForMenus(): vscode.Disposable {
  const listed = new Set<string>();
  const look = (uri: vscode.Uri | undefined): void => {
    if (uri?.scheme !== 'file' || /[\\/](node_modules|site-packages|\.git)[\\/]/.test(uri.fsPath)) return;
    if (holdsTrees(uri.fsPath) === listed.has(uri.fsPath)) return;
    if (!listed.delete(uri.fsPath)) listed.add(uri.fsPath);
    // A remote window knows a file by the path of its address.
    const paths = [...listed].flatMap((file) => [file, vscode.Uri.file(file).path]);
    void vscode.commands.executeCommand('setContext', 'attrix.treeFiles', paths);
  };
  look(vscode.window.activeTextEditor?.document.uri);
  const search = async (): Promise<void> =>
    (await treeFilesInWorkspace()).forEach((file) => look(vscode.Uri.file(file)));
  // The search starts a process, which need not be part of activation.
  const timer = setTimeout(() => void search(), SEARCH_AFTER_MS);
  const watcher = vscode.workspace.createFileSystemWatcher(`**/*.{${SHARED_ENDINGS.join()}}`);
  return vscode.Disposable.from(
    watcher,
    { dispose: () => clearTimeout(timer) },
    vscode.workspace.onDidChangeWorkspaceFolders(search),
    watcher.onDidCreate(look),
    watcher.onDidChange(look),
    vscode.window.onDidChangeActiveTextEditor((editor) => look(editor?.document.uri)),
  );
}
