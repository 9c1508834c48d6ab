import path from 'node:path';
import * as vscode from 'vscode';
import { filesInWorkspace, STUDY_ENDING } from '../files/files';
import type { Session } from '../studies/session';
import type { Studies } from '../studies/studies';
import type { List } from './list';

export interface StudyItem extends vscode.TreeItem {
  session?: Session;
  file?: string;
}

/** The open studies, and then the workspace's other study files. */
export function listStudies(studies: Studies): List & vscode.Disposable {
  const watcher = vscode.workspace.createFileSystemWatcher(`**/*${STUDY_ENDING}`, false, true);
  const fileEvents = [watcher.onDidCreate, watcher.onDidDelete, vscode.workspace.onDidChangeWorkspaceFolders];
  let files: Promise<string[]> | undefined;
  const listeners = fileEvents.map((event) => event(() => (files = undefined)));

  const items = async (): Promise<StudyItem[]> => {
    const all = await (files ??= filesInWorkspace('study'));
    const closed = all.filter((file) => !studies.sessions.some((session) => session.file === file));
    return [...studies.sessions.map(openItem), ...closed.map(fileItem)];
  };
  return {
    items,
    events: [studies.onDidChange, ...fileEvents],
    dispose: () => void vscode.Disposable.from(watcher, ...listeners).dispose(),
  };
}

function openItem(session: Session): StudyItem {
  const { file, study, hasChanges } = session.info;
  return {
    id: study.data,
    label: file ? path.basename(file, STUDY_ENDING) : session.title,
    description: path.basename(study.model ?? 'no model') + (hasChanges ? ' · not saved' : ''),
    tooltip: vscode.workspace.asRelativePath(file ?? study.data),
    iconPath: new vscode.ThemeIcon('graph'),
    contextValue: file ? 'open saved' : 'open',
    command: { title: 'Show Results', command: 'attrix.showResults', arguments: [{ session }] },
    session,
    file,
  };
}

function fileItem(file: string): StudyItem {
  return {
    id: file,
    label: path.basename(file, STUDY_ENDING),
    description: path.dirname(vscode.workspace.asRelativePath(file)).replace(/^\.$/, ''),
    iconPath: new vscode.ThemeIcon('file'),
    contextValue: 'saved',
    command: { title: 'Explain', command: 'attrix.explain', arguments: [vscode.Uri.file(file)] },
    file,
  };
}
