import * as vscode from 'vscode';
import { showLenses } from './beside/lenses';
import type { Core } from './core';
import { forwardToCore } from './forwarders';
import { LazyCore } from './lazy-core';
import { listTreeFilesForMenus } from './files/tree-menus';

/** Any window with a table or a script gets here, so whatever this file imports must be small and free of zod. */
export async function activate(context: vscode.ExtensionContext): Promise<{ forTests?: Core }> {
  const core = new LazyCore(context);
  context.subscriptions.push(core, forwardToCore(context, core), showLenses(core), listTreeFilesForMenus());
  return context.extensionMode === vscode.ExtensionMode.Production ? {} : { forTests: await core.load() };
}
