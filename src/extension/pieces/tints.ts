import * as vscode from 'vscode';
import type { PiecesView } from '../../protocol/results/pieces';
import { sharesOf } from '../../protocol/wording/pieces-effects';
import { shortClassName } from '../../protocol/wording/pieces';
import { alignedPercent } from '../../protocol/words';
import type { Studies } from '../studies/studies';
import { followEdit, locate, showsTextOf } from './anchors';
import { LOWERS, RAISES, SETTING } from './colours';
import { hoversOf } from './hovers';

/** A background belongs to a style and not to a range, so there is a style for each step of each sign. */
const STEPS = 6;

/** Tints the words of each explained text where it stands in an editor. */
export function showTints(studies: Studies): vscode.Disposable {
  const styles = Array.from({ length: 2 * STEPS + 1 }, (_, at) => styleFor((at - STEPS) / STEPS));
  const drawn = new WeakMap<vscode.TextEditor, { views: (PiecesView | undefined)[]; version: number }>();

  const draw = async (editor: vscode.TextEditor): Promise<void> => {
    const { document } = editor;
    const isWanted = vscode.workspace.getConfiguration(undefined, document).get<boolean>(SETTING);
    const sessions = studies.sessions.filter((session) => isWanted && showsTextOf(document, session));
    const before = drawn.get(editor);
    const now = {
      views: sessions.map((session) => session.result('pieces')),
      version: document.version,
    };
    const isSame =
      now.views.length === (before?.views.length ?? 0) &&
      now.views.every((view, at) => view === before?.views[at]);
    if (isSame && (now.views.length === 0 || now.version === before?.version)) return;
    drawn.set(editor, now);

    const marks = styles.map((): vscode.DecorationOptions[] => []);
    for (const [at, view] of now.views.entries()) {
      if (view?.subject.kind !== 'text' || !view.explained) continue;
      const { subject } = view;
      const offsets = await locate(document, sessions[at], subject);
      if (!offsets) continue;
      const rangeOf = (start: number, end: number): vscode.Range =>
        new vscode.Range(document.positionAt(offsets[start]), document.positionAt(offsets[end]));
      const hovers = hoversOf(view);
      sharesOf(view.explained.explanation).forEach((share, piece) => {
        const { start, end } = subject.places[piece];
        const hoverMessage = new vscode.MarkdownString(hovers[piece]);
        marks[STEPS + Math.round(STEPS * share)].push({ range: rangeOf(start, end), hoverMessage });
      });
      marks[STEPS].push(
        ...verdictAfter(document.lineAt(rangeOf(0, subject.text.trimEnd().length).end).range.end, view),
      );
    }
    if (drawn.get(editor) === now) styles.forEach((style, at) => editor.setDecorations(style, marks[at]));
  };
  const drawAll = (): void => vscode.window.visibleTextEditors.forEach((editor) => void draw(editor));

  return vscode.Disposable.from(
    ...styles,
    studies.onDidChange(drawAll),
    vscode.window.onDidChangeVisibleTextEditors(drawAll),
    vscode.workspace.onDidChangeTextDocument((event) => {
      for (const session of studies.sessions) followEdit(session, event);
      drawAll();
    }),
    vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration(SETTING) && drawAll()),
  );
}

/** The line under a word tells the sign too: solid for raising, dotted for lowering. */
function styleFor(share: number): vscode.TextEditorDecorationType {
  const colour = share > 0 ? RAISES : LOWERS;
  return vscode.window.createTextEditorDecorationType({
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
    ...(share !== 0 && {
      backgroundColor: `rgba(${colour}, ${(0.05 + 0.45 * Math.abs(share)).toFixed(2)})`,
      borderColor: `rgb(${colour})`,
      borderWidth: '0 0 1px',
      borderStyle: share > 0 ? 'solid' : 'dotted',
    }),
  });
}

function verdictAfter(end: vscode.Position, { subject }: PiecesView): vscode.DecorationOptions[] {
  const explained = subject.topClasses?.find(({ name }) => name === subject.class);
  if (!explained) return [];
  const contentText = `→ ${shortClassName(explained.name)} ${alignedPercent(explained.probability)}`;
  const color = new vscode.ThemeColor('descriptionForeground');
  return [
    {
      range: new vscode.Range(end, end),
      renderOptions: { after: { contentText, color, margin: '0 0 0 1em' } },
    },
  ];
}
