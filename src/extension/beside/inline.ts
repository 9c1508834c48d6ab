import { setTimeout as sleep } from 'node:timers/promises';
import * as vscode from 'vscode';
import { cellSpans, type Layout } from '../../protocol/layout';
import type { RowView } from '../../protocol/messages/requests';
import { moveToCursor } from '../cursor';
import { LOWERS, RAISES, SETTING } from '../pieces/colours';
import type { Session } from '../studies/session';
import type { Studies } from '../studies/studies';
import { toRange } from './ranges';
import { cellLabels, predictionLabel } from './row-labels';

const NEUTRAL = '128, 128, 128';
/** Each label is a new style for the whole window to work through, which would hold up the waterfall. */
const AFTER_VIEWS_MS = 80;

/** Writes the prediction and the attributions into the cursor's row. */
export function showInlineAttributions(studies: Studies): vscode.Disposable {
  const style = vscode.window.createTextEditorDecorationType({
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
    // There are no options for a label's size and shape, but this one is passed on as a style.
    after: { textDecoration: 'none; font-size: 0.8em; padding: 0 0.25em; border-radius: 3px' },
  });
  const shown = new WeakMap<vscode.TextEditor, { view?: RowView; line: number }>();

  const draw = async (editor: vscode.TextEditor): Promise<void> => {
    const session = studies.sessionOf(editor.document.uri);
    const isWanted =
      session &&
      !editor.document.isDirty &&
      vscode.workspace.getConfiguration(undefined, editor.document).get(SETTING);
    const view = isWanted ? session.result('row') : undefined;
    const [before, now] = [shown.get(editor), { view, line: editor.selection.active.line }];
    if (before?.view === view && (!view || before?.line === now.line)) return;
    shown.set(editor, now);
    if (isWanted) await sleep(AFTER_VIEWS_MS);
    if (shown.get(editor) !== now) return;
    if (!session || !view) return editor.setDecorations(style, []);

    const layout = await session.layoutOf(session.study.data, [view.explanation.row]);
    if (shown.get(editor) === now)
      editor.setDecorations(style, layout ? decorate(editor, session, view, layout) : []);
  };
  const drawAll = (): void => vscode.window.visibleTextEditors.forEach((editor) => void draw(editor));

  /** After a save or a reload, the explanation is of other text until the file's watcher has noticed. */
  const noticeEdit = ({ document }: vscode.TextDocumentChangeEvent): void => {
    const session = studies.sessionOf(document.uri);
    if (session?.study.model === undefined || document.isDirty) return;
    void session.run(session.leading);
    const editor = vscode.window.activeTextEditor;
    if (editor?.document === document) void moveToCursor(session, editor);
  };

  return vscode.Disposable.from(
    style,
    studies.onDidChange(drawAll),
    vscode.workspace.onDidChangeTextDocument(noticeEdit),
    vscode.window.onDidChangeVisibleTextEditors(drawAll),
    vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => draw(textEditor)),
    vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration(SETTING) && drawAll()),
  );
}

function decorate(
  { document, selection }: vscode.TextEditor,
  { study }: Session,
  view: RowView,
  { header, rows }: Layout,
): vscode.DecorationOptions[] {
  const place = rows.at(0);
  if (!place || selection.active.line < place.line || selection.active.line >= place.nextLine) return [];
  const text = document.getText(new vscode.Range(place.line, 0, place.nextLine, 0));
  const ranges = header ? cellSpans(text, header.delimiter, place.line).map(toRange) : [];
  const cells = (header?.cells ?? [])
    .slice(0, ranges.length)
    .map(({ column }, at) => ({ column, text: document.getText(ranges[at]) }));

  const attributions = cellLabels(view, cells, study.target).flatMap(({ after, cells, text, share, hover }) =>
    cells.map((at) => ({
      range: ranges[at],
      hoverMessage: new vscode.MarkdownString(hover),
      renderOptions: at === after ? { after: tinted(text, share) } : undefined,
    })),
  );
  const prediction = predictionLabel(view, study.target);
  const { end } = document.lineAt(ranges.at(-1)?.end.line ?? place.line).range;
  const color = new vscode.ThemeColor('descriptionForeground');
  return [
    ...attributions,
    {
      range: new vscode.Range(end, end),
      hoverMessage: new vscode.MarkdownString(prediction.hover),
      renderOptions: { after: { contentText: `→ ${prediction.text}`, color, margin: '0 0 0 1em' } },
    },
  ];
}

/** The sign is written too, so that nothing rests on colour alone. */
function tinted(contentText: string, share: number): vscode.ThemableDecorationAttachmentRenderOptions {
  const tint = share === 0 ? NEUTRAL : share > 0 ? RAISES : LOWERS;
  const opacity = 0.12 + 0.33 * Math.abs(share);
  return {
    contentText,
    margin: '0 0 0 0.2em',
    color: new vscode.ThemeColor(share === 0 ? 'descriptionForeground' : 'editor.foreground'),
    backgroundColor: `rgba(${tint}, ${opacity.toFixed(2)})`,
  };
}
