import path from 'node:path';
import * as vscode from 'vscode';
import { InputError } from '../protocol/errors';
import { valuedFiles } from '../protocol/study/valued-files';
import { isTextTable, visibleEditor } from './files/files';
import type { Session } from './studies/session';
import type { Studies } from './studies/studies';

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
  const before = session.row;
  const request = session.worker.request('rowAtLine', {
    data: session.study.data,
    line,
    reading: session.study,
  });
  // A table that cannot be read is reported by the study's own jobs.
  const row = await request.result.catch(() => undefined);
  // Meanwhile the cursor may have moved on, or a view may have chosen another row.
  const isCurrent = editor.selection.active.line === line && session.row === before;
  if (row !== undefined && isCurrent) await session.selectRow(row);
}

/** Chooses a row from a view, and takes the cursor there if the table is on the screen. */
export async function openRow(session: Session, row: number): Promise<void> {
  await session.selectRow(row);
  const { value, isOutdated } = session.activities[session.leading].state;
  const line = value?.line;
  const editor = visibleEditor(session.study.data);
  if (!editor || line === undefined || session.row !== row || isOutdated) return;
  editor.selection = new vscode.Selection(line, 0, line, 0);
  editor.revealRange(editor.selection, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
}

/** Selects a row's lines in the training table, and leaves the focus where it is. */
export async function showTrainingRow(
  session: Session,
  row: number,
  file = valuedFiles(session.study).training,
): Promise<void> {
  const place =
    isTextTable(file) &&
    (await session.worker.request('layout', { file, rows: [row], reading: session.study }).result).rows[0];
  if (!place)
    throw new InputError(
      `${path.basename(file)} has no line to show for row ${row}. Save it as CSV to follow its rows.`,
    );
  const shown = visibleEditor(file);
  const editor = await vscode.window.showTextDocument(vscode.Uri.file(file), {
    viewColumn: shown?.viewColumn ?? vscode.ViewColumn.One,
    preserveFocus: true,
  });
  const start = new vscode.Position(place.line, 0);
  editor.selection = new vscode.Selection(
    editor.document.validatePosition(new vscode.Position(place.nextLine - 1, Infinity)),
    start,
  );
  editor.revealRange(new vscode.Range(start, start), vscode.TextEditorRevealType.InCenterIfOutsideViewport);
}
