import * as vscode from 'vscode';

/** A flat list in the side bar, which redraws when `events` fire. */
export interface List {
  items(): vscode.TreeItem[] | Promise<vscode.TreeItem[]>;
  events: vscode.Event<unknown>[];
}

/** The list is opened when it first comes into sight. */
export function registerList(id: string, open: () => Promise<List>): vscode.Disposable {
  const changed = new vscode.EventEmitter<void>();

  // The editor waits for changes to pause before it redraws, which a stream of progress never does.
  let timer: NodeJS.Timeout | undefined;
  const redrawSoon = (): void => {
    timer ??= setTimeout(() => {
      timer = undefined;
      changed.fire();
    }, 300);
  };
  let listeners: vscode.Disposable[] | undefined;
  const getChildren = async (): Promise<vscode.TreeItem[]> => {
    const list = await open();
    listeners ??= list.events.map((event) => event(redrawSoon));
    return list.items();
  };

  const view = vscode.window.createTreeView(id, {
    treeDataProvider: { onDidChangeTreeData: changed.event, getTreeItem: (item) => item, getChildren },
  });
  return new vscode.Disposable(() => {
    clearTimeout(timer);
    vscode.Disposable.from(view, changed, ...(listeners ?? [])).dispose();
  });
}
