import * as vscode from 'vscode';

/** A flat list in the side bar, which redraws when `events` fire. */
export function registerList<Item extends vscode.TreeItem>(
  id: string,
  items: () => Item[] | Promise<Item[]>,
  events: vscode.Event<unknown>[],
): vscode.Disposable {
  const changed = new vscode.EventEmitter<void>();
  const view = vscode.window.createTreeView(id, {
    treeDataProvider: {
      onDidChangeTreeData: changed.event,
      getTreeItem: (item: Item) => item,
      getChildren: items,
    },
  });

  // The editor waits for changes to pause before it redraws, which a stream of progress never does.
  let timer: NodeJS.Timeout | undefined;
  const redrawSoon = (): void => {
    timer ??= setTimeout(() => {
      timer = undefined;
      changed.fire();
    }, 300);
  };
  const listeners = events.map((event) => event(redrawSoon));
  return vscode.Disposable.from(view, changed, ...listeners, { dispose: () => clearTimeout(timer) });
}
