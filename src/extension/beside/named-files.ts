import os from 'node:os';
import path from 'node:path';
import * as vscode from 'vscode';
import { exists, type FileKind, isTrainingFile, kindByName, kindOf } from '../files/files';
import { hasSharedEnding } from '../files/tree-files';
import { type Quoted, quotedTexts } from './source-text';

export const SOURCE_CODE: vscode.DocumentSelector = ['file', 'untitled', 'vscode-notebook-cell'].flatMap(
  (scheme) =>
    ['python', 'r', 'typescript', 'typescriptreact', 'javascript', 'javascriptreact'].map((language) => ({
      scheme,
      language,
    })),
);

/** Longer sources were written by programs. */
const MOST_CHARACTERS = 500_000;
const MOST_FILES = 100;

export interface Mention extends Quoted {
  document: vscode.TextDocument;
}

export interface NamedFile extends Mention {
  file: string;
  kind: FileKind;
}

/** The quoted texts of a source file or, for a notebook's cell, of all cells. */
export function mentionsAround(document: vscode.TextDocument): Mention[] {
  const cells = notebookOf(document)
    ?.getCells()
    .filter(({ kind }) => kind === vscode.NotebookCellKind.Code);
  const constants = new Map<string, string>();
  return (cells?.map((cell) => cell.document) ?? [document]).flatMap((part) => {
    const source = part.getText();
    if (source.length > MOST_CHARACTERS) return [];
    return quotedTexts(source, part.languageId, constants).map((quoted) => ({ ...quoted, document: part }));
  });
}

/** The models, tables and studies among the mentions that exist, beside the source or in the workspace. */
export async function namedFiles(mentions: Mention[]): Promise<NamedFile[]> {
  const candidates = mentions.flatMap((mention) => {
    const kind = kindByName(mention.path) ?? (hasSharedEnding(mention.path) ? 'model' : undefined);
    // Merely looking for a file at an address or on a share would reach out to another machine.
    const isRemote = /^(\w{2,}:)?[\\/]{2}/.test(mention.path);
    return kind && kind !== 'graph' && !isRemote ? { ...mention, kind } : [];
  });
  const found = await Promise.all(
    candidates.slice(0, MOST_FILES).map(async (candidate) => {
      const written = candidate.path.replaceAll('\\', '/').replace(/^~(?=\/)/, () => os.homedir());
      for (const folder of foldersOf(candidate.document)) {
        const file = path.resolve(folder, written);
        if (await exists(file)) return kindOf(file) === candidate.kind ? { ...candidate, file } : [];
      }
      return [];
    }),
  );
  return found.flat();
}

/** The table that goes with a model, or the model with a table, if the source leaves no doubt. */
export function partnerOf({ kind }: NamedFile, named: NamedFile[]): string | undefined {
  const filesOf = (wanted: FileKind): string[] => [
    ...new Set(named.filter((other) => other.kind === wanted).map(({ file }) => file)),
  ];
  const partners =
    kind === 'model' ? filesOf('data').filter((file) => !isTrainingFile(file)) : filesOf('model');
  return kind !== 'study' && partners.length === 1 ? partners[0] : undefined;
}

function notebookOf(document: vscode.TextDocument): vscode.NotebookDocument | undefined {
  return vscode.workspace.notebookDocuments.find((notebook) =>
    notebook.getCells().some((cell) => cell.document === document),
  );
}

function foldersOf(document: vscode.TextDocument): string[] {
  const { uri } = notebookOf(document) ?? document;
  const roots = [vscode.workspace.getWorkspaceFolder(uri) ?? vscode.workspace.workspaceFolders ?? []].flat();
  return [
    ...(uri.scheme === 'file' ? [path.dirname(uri.fsPath)] : []),
    ...roots.map((root) => root.uri.fsPath),
  ];
}
