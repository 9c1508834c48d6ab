import * as vscode from 'vscode';
import { Cancelled, messageOf } from '../protocol/errors';

/** Runs something the user asked for. A failure is shown; a question that was dismissed is no failure. */
export async function reportErrors(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    // A notification would make a link, even to a command, of `[text](target)` in a column's name.
    if (!(error instanceof Cancelled))
      void vscode.window.showErrorMessage(messageOf(error).replaceAll('](', '] ('));
  }
}
