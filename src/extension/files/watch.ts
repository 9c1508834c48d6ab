import path from 'node:path';
import * as vscode from 'vscode';
import { isSameFile } from './files';

/** A program that saves a file often writes it in several steps. */
const SETTLE_MS = 300;

export function watchFiles(files: string[], onChange: () => void): vscode.Disposable {
  let timer: NodeJS.Timeout | undefined;
  const notice = (uri: vscode.Uri): void => {
    if (!files.some((file) => isSameFile(uri, file))) return;
    clearTimeout(timer);
    timer = setTimeout(onChange, SETTLE_MS);
  };
  // Whole folders are watched, because a file's name may hold characters that a pattern would act on.
  const watchers = [...new Set(files.map((file) => path.dirname(file)))].map((folder) => {
    const watcher = vscode.workspace.createFileSystemWatcher(
      new vscode.RelativePattern(vscode.Uri.file(folder), '*'),
    );
    for (const event of [watcher.onDidChange, watcher.onDidCreate, watcher.onDidDelete]) event(notice);
    return watcher;
  });
  return vscode.Disposable.from(...watchers, { dispose: () => clearTimeout(timer) });
}
