import path from 'node:path';
import * as vscode from 'vscode';
import { Cancelled } from '../protocol/errors';
import { filesBeside, filesInWorkspace, onDisk } from './files';
import { withoutIcons } from './plain-text';
import type { Session } from './session';

const TITLE = 'Choose one ONNX model for each client';

/** Asks for the clients' models, which take the place of a client column. */
export async function chooseClientModels(session: Session): Promise<void> {
  const { data, model, clientModels = [] } = session.study;
  const found = new Set([
    ...clientModels,
    ...(await filesBeside(data, 'model')),
    ...(await filesInWorkspace('model')),
  ]);
  const items = [...found]
    .filter((file) => file !== model && /\.onnx$/i.test(file))
    .map((file) => ({
      label: withoutIcons(vscode.workspace.asRelativePath(file)),
      picked: clientModels.includes(file),
      file,
    }));
  const browse = { label: '$(folder-opened) Browse…', file: undefined };
  const picked =
    items.length < 2
      ? [browse]
      : await vscode.window.showQuickPick([...items, browse], { title: TITLE, canPickMany: true });
  if (!picked) throw new Cancelled();
  const files = picked.flatMap(({ file }) => file ?? []);
  if (picked.includes(browse)) files.push(...(await browseBeside(data)));
  await session.set({
    clientModels: files.length > 0 ? [...new Set(files)].sort() : undefined,
    ...(files.length > 0 && { client: undefined }),
  });
}

async function browseBeside(near: string): Promise<string[]> {
  const chosen = await vscode.window.showOpenDialog({
    title: TITLE,
    canSelectMany: true,
    filters: { 'ONNX models': ['onnx'] },
    defaultUri: vscode.Uri.file(path.dirname(near)),
  });
  if (!chosen) throw new Cancelled();
  return chosen.map(onDisk);
}
