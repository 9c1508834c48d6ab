import fs from 'node:fs';

/* As much of the `vscode` module as opening studies and graphs takes. Files are real, and nothing is shown. */

export class EventEmitter {
  listeners = new Set<(value) => unknown>();
  event = (listener) => {
    this.listeners.add(listener);
    return { dispose: () => this.listeners.delete(listener) };
  };
  fire = (value) => this.listeners.forEach((listener) => listener(value));
  dispose = () => this.listeners.clear();
}

const never = () => ({ dispose() {} });
const Plain = class {};

export const [RelativePattern, ThemeIcon, Range] = [Plain, Plain, Plain];
export const WorkspaceEdit = class {
  replace() {}
};
export const Disposable = {
  from: (...parts) => ({ dispose: () => parts.forEach((part) => part.dispose()) }),
};
export const FileType = { File: 1 };
export const Uri = {
  file: (fsPath) => ({ scheme: 'file', fsPath }),
  joinPath: ({ fsPath }, ...names) => Uri.file([fsPath, ...names].join('/')),
};
export const window = {};
export const workspace = {
  isTrusted: true,
  workspaceFolders: [],
  textDocuments: [],
  fs: { readDirectory: async ({ fsPath }) => fs.readdirSync(fsPath).map((name) => [name, FileType.File]) },
  createFileSystemWatcher: () => ({ ...never(), onDidChange: never, onDidCreate: never, onDidDelete: never }),
  onDidChangeTextDocument: never,
};
