import path from 'node:path';
import * as vscode from 'vscode';
import { moveToCursor } from '../cursor';
import { kindOf } from '../files/files';
import { reportErrors } from '../report-errors';
import { resumeStudy } from '../start/study';
import type { Studies } from '../studies/studies';
import { loadPage } from './page';
import { StudyView } from './study-view';

/** The side-bar view that shows the row under the cursor. */
export function rowViewProvider(extensionUri: vscode.Uri, studies: Studies): vscode.WebviewViewProvider {
  const resolveWebviewView = (container: vscode.WebviewView): void => {
    const view = new StudyView(container.webview, studies);
    const refresh = (): void => {
      const table = unexplainedTable(studies);
      view.show(table ? undefined : studies.active, table && path.basename(table.document.fileName));
      container.description = table ? undefined : studies.active?.title;
    };
    const resume = async (): Promise<void> => {
      refresh();
      const table = container.visible ? unexplainedTable(studies) : undefined;
      const session = table && (await resumeStudy(studies, table.document.fileName));
      if (session) await moveToCursor(session, table);
    };

    const listeners = vscode.Disposable.from(
      view,
      studies.onDidChange(refresh),
      vscode.window.onDidChangeActiveTextEditor(() => reportErrors(resume)),
      container.onDidChangeVisibility(() => reportErrors(resume)),
    );
    container.onDidDispose(() => void listeners.dispose());
    loadPage(container.webview, extensionUri, 'sidebar');
    void reportErrors(resume);
  };
  return { resolveWebviewView };
}

/** The active editor, if it holds a table that has no open study. */
function unexplainedTable(studies: Studies): vscode.TextEditor | undefined {
  const editor = vscode.window.activeTextEditor;
  const uri = editor?.document.uri;
  return uri?.scheme === 'file' && kindOf(uri.fsPath) === 'data' && !studies.sessionOf(uri)
    ? editor
    : undefined;
}
