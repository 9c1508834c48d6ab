import * as vscode from 'vscode';
import { isSameFile } from './files';
import type { Session } from './session';
import type { Studies } from './studies';

/** Keeps each study's row at the cursor in its table. */
export function followCursor(studies: Studies): vscode.Disposable {
  const follow = (editor: vscode.TextEditor | undefined): void => {
    const session = editor && studies.sessionOf(editor.document.uri);
    if (!session) return;
    if (studies.active !== session) studies.activate(session);
    void moveToCursor(session, editor);
  };
  const noteEdits = ({ uri }: vscode.TextDocument): void => studies.sessionOf(uri)?.announce();
  return vscode.Disposable.from(
    vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => follow(textEditor)),
    vscode.window.onDidChangeActiveTextEditor((editor) => {
      const session = editor && studies.sessionOf(editor.document.uri);
      if (session) studies.activate(session);
    }),
    vscode.workspace.onDidChangeTextDocument(({ document }) => noteEdits(document)),
    vscode.workspace.onDidSaveTextDocument(noteEdits),
  );
}

export async function moveToCursor(session: Session, editor: vscode.TextEditor): Promise<void> {
  const { line } = editor.selection.active;
  const request = session.worker.request('rowAtLine', {
    data: session.study.data,
    line,
    reading: session.study,
  });
  // A table that cannot be read is reported by the study's own jobs.
  const row = await request.result.catch(() => undefined);
  if (row !== undefined && editor.selection.active.line === line) await session.selectRow(row);
}

/** Chooses a row from a view, and takes the cursor there if the table is on the screen. */
export async function openRow(session: Session, row: number): Promise<void> {
  await session.selectRow(row);
  const { value, isOutdated } = session.activities[session.leading].state;
  const line = value?.line;
  const editor = vscode.window.visibleTextEditors.find(({ document }) =>
    isSameFile(document.uri, session.study.data),
  );
  if (!editor || line === undefined || session.row !== row || isOutdated) return;
  editor.selection = new vscode.Selection(line, 0, line, 0);
  editor.revealRange(editor.selection, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
}
