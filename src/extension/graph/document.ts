import * as vscode from 'vscode';
import { applyGraphEdit } from '../../causal/text/edit';
import { parseGraph } from '../../causal/text/parse';
import { InputError, messageOf } from '../../protocol/errors';
import type { GraphEdit } from '../../protocol/graph';
import type { ToGraphView } from '../../protocol/messages/graph-view';
import type { Session } from '../studies/session';
import { unknownNodes } from './problems';

/* From a graph's text to its picture, and back. */

export function describeGraph(text: string, session: Session | undefined): ToGraphView {
  const graph = parseGraph(text);
  return {
    type: 'graph',
    nodes: graph.nodes.map(({ name, position, latent, columns }) => ({ name, position, latent, columns })),
    edges: graph.edges.map(({ from, to, kind, unsettled }) => ({ from, to, kind, unsettled })),
    unknown: graph.nodes
      .filter((node) => unknownNodes({ ...graph, nodes: [node] }, session).length > 0)
      .map(({ name }) => name),
    // A cycle can be mended in the picture. A syntax error cannot.
    error: syntaxError(text),
  };
}

export async function editDocument(document: vscode.TextDocument, edit: GraphEdit): Promise<void> {
  const before = document.getText();
  const { start, end, text } = difference(before, applyGraphEdit(before, edit));
  const change = new vscode.WorkspaceEdit();
  change.replace(document.uri, new vscode.Range(document.positionAt(start), document.positionAt(end)), text);
  if (!(await vscode.workspace.applyEdit(change)))
    throw new InputError('The file cannot be edited. It may be read-only.');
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
