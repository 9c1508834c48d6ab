import * as vscode from 'vscode';
import { parseGraph } from '../../causal/text/parse';
import { unknownColumns } from '../../causal/text/unknown-columns';
import type { GraphDocument, GraphProblem } from '../../protocol/graph';
import { isGraphFile } from '../files/files';
import type { Session } from '../studies/session';
import type { Studies } from '../studies/studies';

/** Nodes that name nothing in the study's table. Without a study, there is nothing to hold them against. */
export function unknownNodes(graph: GraphDocument, session: Session | undefined): GraphProblem[] {
  const inspection = session?.activities.inspect.state.value;
  return inspection ? unknownColumns(graph, inspection.columns, inspection.nodes) : [];
}

/** Keeps the Problems panel up to date for every open graph, and each study up to date with its graph. */
export function followGraphs(studies: Studies): vscode.Disposable {
  const collection = vscode.languages.createDiagnosticCollection('attrix');
  const checked = new WeakMap<vscode.TextDocument, { version: number; inspection: unknown }>();

  const check = (document: vscode.TextDocument): void => {
    if (!isGraphFile(document.fileName) || document.uri.scheme !== 'file') return;
    const session = studies.sessionUsing(document.uri);
    const inspection = session?.activities.inspect.state.value;
    const before = checked.get(document);
    if (before?.version === document.version && before.inspection === inspection) return;
    checked.set(document, { version: document.version, inspection });

    const graph = parseGraph(document.getText());
    const problems = [...graph.problems, ...unknownNodes(graph, session)];
    collection.set(
      document.uri,
      problems.map((problem) => toDiagnostic(problem, document)),
    );
    for (const user of studies.sessions) user.noticeGraph();
  };
  const checkAll = (): void => vscode.workspace.textDocuments.forEach(check);
  checkAll();

  return vscode.Disposable.from(
    collection,
    studies.onDidChange(checkAll),
    vscode.workspace.onDidOpenTextDocument(check),
    vscode.workspace.onDidChangeTextDocument(({ document }) => check(document)),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => {
      collection.delete(uri);
      for (const user of studies.sessions) user.noticeGraph();
    }),
  );
}

function toDiagnostic(
  { message, severity, range }: GraphProblem,
  document: vscode.TextDocument,
): vscode.Diagnostic {
  const place = new vscode.Range(document.positionAt(range.start), document.positionAt(range.end));
  const level = severity === 'error' ? vscode.DiagnosticSeverity.Error : vscode.DiagnosticSeverity.Warning;
  return Object.assign(new vscode.Diagnostic(place, message, level), { source: 'Attrix' });
}
