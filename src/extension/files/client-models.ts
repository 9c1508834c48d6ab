import * as vscode from 'vscode';
import { Cancelled } from '../../protocol/errors';
import { filesBeside, filesInWorkspace } from './files';
import { browse } from './pickers';
import { withoutIcons } from '../plain-text';
import type { Session } from '../studies/session';

const BROWSE = { label: '$(folder-opened) Browse…', file: undefined };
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

  const picked =
    items.length < 2
      ? [BROWSE]
      : await vscode.window.showQuickPick([...items, BROWSE], { title: TITLE, canPickMany: true });
  if (!picked) throw new Cancelled();
  const files = picked.flatMap(({ file }) => file ?? []);
  if (picked.includes(BROWSE))
    files.push(
      ...(await browse({ title: TITLE, canSelectMany: true, filters: { 'ONNX models': ['onnx'] } }, data)),
    );
  await session.set({
    clientModels: files.length > 0 ? [...new Set(files)].sort() : undefined,
    ...(files.length > 0 && { client: undefined }),
  });
}
