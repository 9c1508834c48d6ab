import * as vscode from 'vscode';
import { Cancelled, messageOf } from '../protocol/errors';
import { withoutLinks } from './plain-text';

/** Runs something the user asked for. A failure is shown; a question that was dismissed is no failure. */
export async function reportErrors(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    if (!(error instanceof Cancelled)) void vscode.window.showErrorMessage(withoutLinks(messageOf(error)));
  }
}

/** Tells of a model that does not answer, with a way out. */
export function reportStall(sentence: string, stopJobs: () => void): void {
  void vscode.window
    .showWarningMessage(withoutLinks(sentence), 'Stop All Jobs')
    .then((choice) => choice !== undefined && stopJobs());
}
