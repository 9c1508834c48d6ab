import { setImmediate as nextTurn } from 'node:timers/promises';
import type * as vscode from 'vscode';
import type { Exports } from './register';

/** Building the options' schemas is most of the work. In steps, it does not hold up other extensions. */
export async function activate(context: vscode.ExtensionContext): Promise<Exports> {
  await nextTurn();
  await import('../protocol/sources');
  await nextTurn();
  await import('../protocol/options');
  await nextTurn();
  const { register } = await import('./register');
  await nextTurn();
  return register(context);
}
