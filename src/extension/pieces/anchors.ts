import * as vscode from 'vscode';
import { cellSpans } from '../../protocol/layout';
import { isSameFile } from '../files/files';
import type { Session } from '../studies/session';
import { offsetsIn, startOfValue } from './offsets';

/* Where an explained text stands in an editor. */

const selections = new WeakMap<Session, { uri: string; start: number }>();

export function anchorSelection(session: Session, uri: vscode.Uri, start: number): void {
  selections.set(session, { uri: uri.toString(), start });
}

/** Keeps a selection's place through the edits before it. */
export function followEdit(
  session: Session,
  { document, contentChanges }: vscode.TextDocumentChangeEvent,
): void {
  const anchor = selections.get(session);
  if (anchor?.uri !== document.uri.toString()) return;
  for (const { rangeOffset, rangeLength, text } of contentChanges)
    if (rangeOffset + rangeLength <= anchor.start) anchor.start += text.length - rangeLength;
}

export function showsTextOf({ uri }: vscode.TextDocument, session: Session): boolean {
  const { data, textColumn } = session.study;
  return textColumn === undefined ? selections.get(session)?.uri === uri.toString() : isSameFile(uri, data);
}

/** The document's offset for each offset in the text. Undefined if the text has been edited, or is not found. */
export async function locate(
  document: vscode.TextDocument,
  session: Session,
  { text, row }: { text: string; row: number },
): Promise<number[] | undefined> {
  const { data, textColumn } = session.study;
  const from = (first: number, offsets: number[] | undefined): number[] | undefined =>
    offsets?.map((offset) => first + offset);
  if (textColumn === undefined) {
    const { start } = selections.get(session)!;
    const range = new vscode.Range(document.positionAt(start), document.positionAt(start + text.length));
    return from(start, offsetsIn(document.getText(range), 0, text, 'none'));
  }

  const layout = await session.layoutOf(data, [row]);
  const place = layout?.rows.at(0);
  if (!layout || !place || document.isDirty) return undefined;
  const record = new vscode.Range(place.line, 0, place.nextLine, 0);
  const [source, first] = [document.getText(record), document.offsetAt(record.start)];
  const { header } = layout;
  if (!header) {
    const start = startOfValue(source, textColumn);
    return start === undefined ? undefined : from(first, offsetsIn(source, start, text, 'json'));
  }
  const index = header.cells.findIndex(({ column }) => column === textColumn);
  const cell = index < 0 ? undefined : cellSpans(source, header.delimiter, place.line).at(index)?.start;
  if (!cell) return undefined;
  const start = document.offsetAt(new vscode.Position(cell.line, cell.character)) - first;
  if (source[start] === '"') return from(first, offsetsIn(source, start + 1, text, 'quotes'));
  // The cell's span leaves out the spaces before it, which its text may hold.
  return from(first, offsetsIn(source, start - (/^ */.exec(text)?.[0].length ?? 0), text, 'none'));
}
