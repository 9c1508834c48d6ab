import path from 'node:path';
import * as vscode from 'vscode';
import { dotToGraphText } from '../../causal/text/dot';
import { applyGraphEdit } from '../../causal/text/edit';
import { quote } from '../../protocol/words';
import { exists, isGraphFile, readText, stemOf } from '../files/files';
import { GRAPH_EDITOR } from '../ids';
import { browse, pickDestination } from '../files/pickers';
import type { Session } from '../studies/session';
import type { Studies } from '../studies/studies';

/** Opens the study's graph. A study with none gets the one named for its table, made from its columns if new. */
export async function drawGraph(session: Session): Promise<void> {
  const { data, graph } = session.study;
  const file =
    graph !== undefined && isGraphFile(graph) ? graph : path.join(path.dirname(data), `${stemOf(data)}.dag`);
  if (!(await exists(file))) {
    const { study, worker } = session;
    const { features, nodes } = await worker.request('inspect', { study }).result;
    const names = features.length > 0 ? features.concat(study.target ?? []) : nodes;
    const blank = applyGraphEdit('', { type: 'addNodes', nodes: names.map((name) => ({ name })) });
    const text = graph !== undefined && file !== graph ? await translate(graph, nodes) : blank;
    await worker.request('saveText', { file, text }).result;
  }
  if (file !== graph) void session.set({ graph: file });
  await open(file);
}

/** Translates a DOT file into a new `.dag` file. */
export async function importDot(studies: Studies, clicked: string | undefined): Promise<void> {
  const options = { title: 'Import a DOT Graph', filters: { DOT: ['dot', 'gv'] } };
  const source = clicked ?? (await browse(options))[0];
  const text = await translate(source, studies.active?.activities.inspect.state.value?.columns);
  const file = await pickDestination(source, `${stemOf(source)}.dag`, { 'DAGitty text': ['dag'] });
  await studies.worker.request('saveText', { file, text }).result;
  await open(file);
}

async function translate(dotFile: string, columnNames: string[] | undefined): Promise<string> {
  return dotToGraphText(await readText(dotFile), { fileName: quote(path.basename(dotFile)), columnNames });
}

async function open(file: string): Promise<void> {
  const options = { viewColumn: vscode.ViewColumn.One, preview: false };
  await vscode.commands.executeCommand('vscode.openWith', vscode.Uri.file(file), GRAPH_EDITOR, options);
}
