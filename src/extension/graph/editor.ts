import * as vscode from 'vscode';
import { Cancelled, messageOf } from '../../protocol/errors';
import { choiceFor } from '../../protocol/options/game-choices';
import { CycleError, type GraphEdit } from '../../protocol/graph';
import {
  type FromGraphView,
  fromGraphViewSchema,
  type ToGraphView,
} from '../../protocol/messages/graph-view';
import { openRow } from '../cursor';
import { stemOf } from '../files/files';
import { pickDestination } from '../files/pickers';
import { reportErrors } from '../report-errors';
import type { Session } from '../studies/session';
import type { Studies } from '../studies/studies';
import { loadPage } from '../views/page';
import type { Request } from '../jobs/worker-client';
import { describeGraph, editDocument } from './document';
import { chooseData, resumeData } from './link';
import { setSubject, showsChange } from './subject';
import { describeStudy } from './tints';

/** The picture of a `.dag` file. Every change is an edit to the text, so undo, save and diff are the editor's. */
export function graphEditorProvider(
  extensionUri: vscode.Uri,
  studies: Studies,
): vscode.CustomTextEditorProvider {
  return {
    resolveCustomTextEditor(document, panel) {
      const editor = new GraphEditor(document, panel.webview, studies);
      panel.onDidDispose(() => editor.dispose());
      loadPage(panel.webview, extensionUri, 'graph');
      void reportErrors(() => resumeData(studies, document.uri));
    },
  };
}

class GraphEditor implements vscode.Disposable {
  private readonly listeners: vscode.Disposable;
  /** The last message of each kind that describes a state, so that an unchanged one is not sent again. */
  private readonly posted = new Map<string, string>();
  private task?: Request<unknown>;
  /** Edits are made one after another, each on the text that the last one left. */
  private editing = Promise.resolve(true);

  constructor(
    private readonly document: vscode.TextDocument,
    private readonly webview: vscode.Webview,
    private readonly studies: Studies,
  ) {
    this.listeners = vscode.Disposable.from(
      webview.onDidReceiveMessage((message: unknown) =>
        reportErrors(() => this.receive(fromGraphViewSchema.parse(message))),
      ),
      vscode.workspace.onDidChangeTextDocument((event) => event.document === document && this.refresh()),
      studies.onDidChange(() => this.refresh()),
    );
  }

  dispose(): void {
    this.task?.cancel();
    this.listeners.dispose();
  }

  private get session(): Session | undefined {
    return this.studies.sessionUsing(this.document.uri);
  }

  private post(message: ToGraphView): void {
    void this.webview.postMessage(message);
  }

  private refresh(): void {
    const { session } = this;
    if (session && showsChange(session) && session.state.drift.status === 'idle') void session.run('drift');
    const messages: ToGraphView[] = [
      describeGraph(this.document.getText(), session),
      { type: 'study', ...describeStudy(session) },
    ];
    for (const message of messages) {
      const content = JSON.stringify(message);
      if (this.posted.get(message.type) !== content) this.post(message);
      this.posted.set(message.type, content);
    }
  }

  private async receive(message: FromGraphView): Promise<unknown> {
    const { document, session, studies } = this;
    switch (message.type) {
      case 'ready':
        this.posted.clear();
        return this.refresh();
      case 'edit':
        return this.edit(message.edit);
      case 'learn':
      case 'check':
        return this.work(message.type, session ?? (await chooseData(studies, document.uri)));
      case 'cancel':
        return this.task?.cancel(true);
      case 'chooseData':
        return chooseData(studies, document.uri);
      case 'openText':
        return vscode.commands.executeCommand(
          'vscode.openWith',
          document.uri,
          'default',
          vscode.ViewColumn.Beside,
        );
      case 'explainAgain':
        return session?.run(showsChange(session) ? 'drift' : 'row');
      case 'showChange':
        return session && setSubject(session, message.isShown);
      case 'selectRow':
        return session && openRow(session, message.row);
      case 'setGame':
        return session?.chooseGame(choiceFor(message.key));
      case 'saveImage': {
        const file = await pickDestination(document.fileName, `${stemOf(document.fileName)}.svg`, {
          SVG: ['svg'],
        });
        return studies.worker.request('saveText', { file, text: message.svg }).result;
      }
    }
  }

  /** Resolves to whether the edit was made. If not, the page is told why. */
  private edit(edit: GraphEdit): Promise<boolean> {
    const refuse = (error: unknown): boolean => {
      this.post({
        type: 'refused',
        message: messageOf(error),
        cycle: error instanceof CycleError ? error.cycle : undefined,
      });
      return false;
    };
    return (this.editing = this.editing
      .then(() => editDocument(this.document, edit))
      .then(() => true, refuse));
  }

  private async work(task: 'learn' | 'check', session: Session): Promise<void> {
    this.task?.cancel();
    this.post({ type: 'working', task });
    const params = { study: session.current };
    const request = session.worker.request(task === 'learn' ? 'learnGraph' : 'checkGraph', params);
    this.task = request;
    try {
      const result = await request.result;
      const { warnings } = result;
      if (result.analysis === 'graph check') {
        return this.post({
          type: 'checked',
          tests: result.tests,
          untested: result.untested.length,
          warnings,
        });
      }
      // As edits, and not as the worker's text, since the file may have changed in the meantime.
      const edits = result.added.map((edge) => ({ type: 'addEdge' as const, ...edge }));
      if (!(await this.edit({ type: 'batch', edits }))) return this.post({ type: 'stopped' });
      this.refresh();
      this.post({ type: 'learned', added: result.added, warnings });
    } catch (error) {
      if (this.task === request)
        this.post({ type: 'stopped', message: error instanceof Cancelled ? undefined : messageOf(error) });
    }
  }
}
