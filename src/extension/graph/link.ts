import path from 'node:path';
import * as vscode from 'vscode';
import { filesBeside, isSameFile, stemOf } from '../files/files';
import { pickFile } from '../files/pickers';
import type { Session } from '../studies/session';
import { resumeStudy, startStudy } from '../start/study';
import type { Studies } from '../studies/studies';

/** How a graph file finds its study. */

/** Makes the graph that of a table's study: the table with its name, or else one that the user picks. */
export async function chooseData(studies: Studies, graph: vscode.Uri): Promise<Session> {
  const namesakes = (await filesBeside(graph.fsPath, 'data')).filter(
    (file) => stemOf(file) === stemOf(graph.fsPath),
  );
  const data =
    namesakes.length === 1
      ? namesakes[0]
      : await pickFile('data', `Which data is ${path.basename(graph.fsPath)} about?`, graph.fsPath);
  const session = studies.sessionOf(vscode.Uri.file(data)) ?? (await startStudy(studies, data));
  void session.set({ graph: graph.fsPath });
  return session;
}

/** Opens the study that uses a graph, if a table beside it has one. It asks nothing. */
export async function resumeData(studies: Studies, graph: vscode.Uri): Promise<void> {
  if (graph.scheme !== 'file' || studies.sessionUsing(graph)) return;
  for (const data of await filesBeside(graph.fsPath, 'data')) {
    if (studies.sessionOf(vscode.Uri.file(data))) continue;
    const uses = (file: string | undefined): boolean => file !== undefined && isSameFile(graph, file);
    if (await resumeStudy(studies, data, (study) => uses(study.graph))) return;
  }
}
