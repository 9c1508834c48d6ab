import path from 'node:path';
import * as vscode from 'vscode';
import { InputError } from '../../protocol/errors';
import { isPythonModel, PICKLE_ENDINGS } from '../../protocol/study/model-files';
import { holdsTrees, SHARED_ENDINGS, thoseWithTrees } from './tree-files';
import { isTrainingName } from '../start/training-names';

export type FileKind = 'model' | 'data' | 'study' | 'graph';

export const STUDY_ENDING = '.attrix.json';

export const EXTENSIONS = {
  model: ['onnx', 'ubj', ...PICKLE_ENDINGS],
  data: ['csv', 'tsv', 'parquet', 'pq', 'xlsx', 'jsonl', 'ndjson'],
  graph: ['dag', 'dot', 'gv'],
  study: [STUDY_ENDING.slice(1)],
};

const MOST_FOUND = { named: 200, toLookInto: 2000 };

export function kindOf(file: string): FileKind | undefined {
  return kindByName(file) ?? (holdsTrees(file) ? 'model' : undefined);
}

export function kindByName(file: string): FileKind | undefined {
  const name = file.toLowerCase().replace(/\.gz$/, '');
  return (['study', 'model', 'data', 'graph'] as const).find((kind) =>
    EXTENSIONS[kind].some((end) => name.endsWith(`.${end}`)),
  );
}

/** Whether the editor can show the table as text, with a cursor to follow. */
export function isTextTable(file: string): boolean {
  return /\.(csv|tsv|tab|txt|jsonl|ndjson)$/i.test(file);
}

export function isSameFile(uri: vscode.Uri, file: string): boolean {
  return uri.scheme === 'file' && uri.fsPath === vscode.Uri.file(file).fsPath;
}

/** In a remote window, a dialog can also name a file of the local machine, whose path would mean another here. */
export function onDisk(uri: vscode.Uri): string {
  if (uri.scheme === 'file') return uri.fsPath;
  const { remoteName } = vscode.env;
  throw new InputError(
    remoteName === undefined
      ? `Attrix works with files on disk, and ${uri.path} is not one. Choose one that is, or save a copy.`
      : `Attrix works with files on the remote machine, and ${uri.path} is not one. Choose a place there.`,
  );
}

export function stemOf(file: string): string {
  return path.parse(file.replace(/\.gz$/i, '')).name;
}

export function isTrainingFile(file: string): boolean {
  return isTrainingName(stemOf(file));
}

/** Models that run code are left out unless they are asked for, so that none is opened for lying beside a table. */
export async function filesBeside(file: string, kind: FileKind, withCode = false): Promise<string[]> {
  const folder = path.dirname(file);
  const entries = await vscode.workspace.fs.readDirectory(vscode.Uri.file(folder));
  const files = entries
    .filter(([, type]) => type & vscode.FileType.File)
    .map(([name]) => path.join(folder, name));
  const named = files.filter((other) => kindByName(other) === kind && (withCode || !isPythonModel(other)));
  return [...named, ...(kind === 'model' ? await thoseWithTrees(files) : [])].sort();
}

export async function filesInWorkspace(kind: FileKind): Promise<string[]> {
  const named = await filesEndingIn(EXTENSIONS[kind], MOST_FOUND.named);
  return [...named, ...(kind === 'model' ? await treeFilesInWorkspace() : [])].sort();
}

export async function treeFilesInWorkspace(): Promise<string[]> {
  return thoseWithTrees(await filesEndingIn(SHARED_ENDINGS, MOST_FOUND.toLookInto));
}

async function filesEndingIn(endings: string[], most: number): Promise<string[]> {
  const found = await vscode.workspace.findFiles(
    `**/*.{${endings.join()}}`,
    '**/{node_modules,site-packages,.git}/**',
    most,
  );
  return found.map(({ fsPath }) => fsPath);
}

export function isGraphFile(file: string): boolean {
  return /\.dag$/i.test(file);
}

export async function exists(file: string): Promise<boolean> {
  return vscode.workspace.fs.stat(vscode.Uri.file(file)).then(
    () => true,
    () => false,
  );
}

export async function readText(file: string): Promise<string> {
  // The editor knows the file's encoding.
  return vscode.workspace.decode(await vscode.workspace.fs.readFile(vscode.Uri.file(file)));
}

export function openDocument(file: string): vscode.TextDocument | undefined {
  return vscode.workspace.textDocuments.find(({ uri, isClosed }) => !isClosed && isSameFile(uri, file));
}

export function visibleEditor(file: string): vscode.TextEditor | undefined {
  return vscode.window.visibleTextEditors.find(({ document }) => isSameFile(document.uri, file));
}
