import * as vscode from 'vscode';
import { applyGraphEdit } from '../../causal/text/edit';
import { parseGraph } from '../../causal/text/parse';
import { Cancelled, InputError, messageOf } from '../../protocol/errors';
import { choiceFor } from '../../protocol/games';
import { CycleError, type GraphEdit } from '../../protocol/graph';
import { type FromGraphView, fromGraphViewSchema, type ToGraphView } from '../../protocol/graph-view';
import { openRow } from '../cursor';
import { stemOf } from '../files';
import { pickDestination } from '../pickers';
import { reportErrors } from '../report-errors';
import type { Session } from '../session';
import type { Studies } from '../studies';
import { loadPage } from '../views/page';
import type { Request } from '../worker-client';
import { chooseData, resumeData } from './link';
import { unknownNodes } from './problems';
import { noticeSubject, setSubject, showsChange } from './subject';
import { describeStudy } from './tints';

export const GRAPH_EDITOR = 'attrix.graph';

/** The picture of a `.dag` file. Every change is an edit to the text, so undo, save and diff are the editor's. */
export function registerGraphEditor(extensionUri: vscode.Uri, studies: Studies): vscode.Disposable {
  const provider: vscode.CustomTextEditorProvider = {
    resolveCustomTextEditor(document, panel) {
      const editor = new GraphEditor(document, panel.webview, studies);
      panel.onDidDispose(() => editor.dispose());
      loadPage(panel.webview, extensionUri, 'graph');
      void reportErrors(() => resumeData(studies, document.uri));
    },
  };
  const options = {
    webviewOptions: { retainContextWhenHidden: true },
    supportsMultipleEditorsPerDocument: true,
  };
  return vscode.Disposable.from(
    studies.onDidChange(() => studies.sessions.forEach(noticeSubject)),
    vscode.window.registerCustomEditorProvider(GRAPH_EDITOR, provider, options),
  );
}

class GraphEditor implements vscode.Disposable {
  private readonly listeners: vscode.Disposable;
  /** The last message of each kind that describes a state, so that an unchanged one is not sent again. */
  private readonly posted = new Map<string, string>();
  private task?: Request<unknown>;
  /** Edits are made one after another, each on the text that the last one left. */
  private editing = Promise.resolve();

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
    const text = this.document.getText();
    const graph = parseGraph(text);
    // A cycle can be mended in the picture. A syntax error cannot.
    const fault = syntaxError(text);
    const messages: ToGraphView[] = [
      {
        type: 'graph',
        nodes: graph.nodes.map(({ name, position, latent, columns }) => ({
          name,
          position,
          latent,
          columns,
        })),
        edges: graph.edges.map(({ from, to, kind, unsettled }) => ({ from, to, kind, unsettled })),
        unknown: graph.nodes
          .filter((node) => unknownNodes({ ...graph, nodes: [node] }, session).length > 0)
          .map(({ name }) => name),
        error: fault,
      },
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

  private edit(edit: GraphEdit): Promise<void> {
    const { document } = this;
    const apply = async (): Promise<void> => {
      const change = new vscode.WorkspaceEdit();
      const { start, end, text } = difference(document.getText(), applyGraphEdit(document.getText(), edit));
      change.replace(
        document.uri,
        new vscode.Range(document.positionAt(start), document.positionAt(end)),
        text,
      );
      if (!(await vscode.workspace.applyEdit(change)))
        throw new InputError('The file cannot be edited. It may be read-only.');
    };
    const refuse = (error: unknown): void =>
      this.post({
        type: 'refused',
        message: messageOf(error),
        cycle: error instanceof CycleError ? error.cycle : undefined,
      });
    return (this.editing = this.editing.then(apply).catch(refuse));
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
      await this.edit({ type: 'batch', edits: result.added.map((edge) => ({ type: 'addEdge', ...edge })) });
      this.refresh();
      this.post({ type: 'learned', added: result.added, warnings });
    } catch (error) {
      if (this.task === request)
        this.post({ type: 'stopped', message: error instanceof Cancelled ? undefined : messageOf(error) });
    }
  }
}

/** The stretch of `before` that must become `text`. Replacing no more keeps cursors and undo steps small. */
function difference(before: string, after: string): { start: number; end: number; text: string } {
  const shortest = Math.min(before.length, after.length);
  let start = 0;
  while (start < shortest && before[start] === after[start]) start++;
  let kept = 0;
  while (kept < shortest - start && before.at(-1 - kept) === after.at(-1 - kept)) kept++;
  return { start, end: before.length - kept, text: after.slice(start, after.length - kept) };
}

/** An empty edit is refused exactly when the text cannot be edited. */
function syntaxError(text: string): string | undefined {
  try {
    applyGraphEdit(text, { type: 'batch', edits: [{ type: 'addNodes', nodes: [] }] });
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}
