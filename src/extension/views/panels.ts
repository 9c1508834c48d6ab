import * as vscode from 'vscode';
import { placeSchema, type Tab } from '../../protocol/messages/views';
import { moveToCursor } from '../cursor';
import { isTextTable, visibleEditor } from '../files/files';
import { RESULTS_PANEL } from '../ids';
import type { Session } from '../studies/session';
import type { Studies } from '../studies/studies';
import { loadPage } from './page';
import { StudyView } from './study-view';

const titleOf = (session: Session): string => `Attrix: ${session.title}`;

/** The results panels, one for each study. */
export class Panels implements vscode.Disposable {
  private readonly panels = new Map<Session, vscode.WebviewPanel>();
  private readonly listening: vscode.Disposable;

  constructor(
    private readonly extensionUri: vscode.Uri,
    private readonly studies: Studies,
  ) {
    this.listening = studies.onDidChange(() => {
      for (const [session, panel] of this.panels) {
        if (studies.sessions.includes(session)) panel.title = titleOf(session);
        else panel.dispose();
      }
    });
  }

  /** Shows a study's results, beside its table if that is text, or beside the text that was selected. */
  async show(session: Session, tab?: Tab, subject?: string): Promise<void> {
    if (tab) session.reveal(tab, subject);
    const table = await showTable(session.study.data);
    if (table) void moveToCursor(session, table);
    const editor = session.study.text === undefined ? table : vscode.window.activeTextEditor;
    const present = this.panels.get(session);
    const isInTheWay = editor && present?.viewColumn === editor.viewColumn;
    if (present)
      return present.reveal(isInTheWay ? vscode.ViewColumn.Beside : undefined, editor !== undefined);

    const others = [...this.panels.values()].map(({ viewColumn }) => viewColumn);
    const viewColumn =
      others.find((column) => column !== editor?.viewColumn) ??
      (editor ? vscode.ViewColumn.Beside : vscode.ViewColumn.Active);
    const place = { viewColumn, preserveFocus: editor !== undefined };
    const panel = vscode.window.createWebviewPanel(RESULTS_PANEL, titleOf(session), place, {
      retainContextWhenHidden: true,
    });
    this.attach(panel, session);
  }

  /** The panels stay, so that the editor brings them back after a restart. */
  dispose(): void {
    this.listening.dispose();
  }

  async restore(panel: vscode.WebviewPanel, state: unknown): Promise<unknown> {
    const place = placeSchema.safeParse(state).data;
    const session = place && (await this.studies.resume(place.data, place.file));
    if (!session || this.panels.has(session)) return panel.dispose();
    session.reveal(place.tab);
    this.attach(panel, session);
    // The findings belong in the Problems panel, whichever tab is in sight.
    const { model, target } = session.study;
    if (model !== undefined && target !== undefined) void session.run('audit');
    return session.selectRow(place.row);
  }

  private attach(panel: vscode.WebviewPanel, session: Session): void {
    panel.iconPath = vscode.Uri.joinPath(this.extensionUri, 'media', 'icon-colour.svg');
    const view = new StudyView(panel.webview, this.studies);
    view.show(session);
    loadPage(panel.webview, this.extensionUri, 'panel');
    this.panels.set(session, panel);
    panel.onDidChangeViewState(() => panel.active && this.studies.activate(session));
    panel.onDidDispose(() => {
      this.panels.delete(session);
      view.dispose();
      session.rest();
    });
  }
}

async function showTable(file: string): Promise<vscode.TextEditor | undefined> {
  if (!isTextTable(file)) return undefined;
  const visible = visibleEditor(file);
  const options = { viewColumn: visible?.viewColumn ?? vscode.ViewColumn.One, preview: false };
  // The editor keeps very large files from extensions. The panel works without them.
  return vscode.window.showTextDocument(vscode.Uri.file(file), options).then(undefined, () => undefined);
}
