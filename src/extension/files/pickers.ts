import path from 'node:path';
import * as vscode from 'vscode';
import { Cancelled, InputError } from '../../protocol/errors';
import { isPythonModel } from '../../protocol/study/model-files';
import { type FileKey, nounOf } from '../../protocol/study/sources';
import { EXTENSIONS, filesBeside, filesInWorkspace, onDisk, readText } from './files';
import { SHARED_ENDINGS } from './tree-files';
import { withoutIcons } from '../plain-text';

const BROWSE = { label: 'Browse…', iconPath: new vscode.ThemeIcon('folder-opened'), file: undefined };

const NOUNS = { model: 'model', data: 'table', graph: 'graph' };

/** Asks one question. Dismissing it cancels whatever needed the answer. */
export async function ask<Item extends vscode.QuickPickItem>(
  items: Item[],
  title: string,
  placeHolder?: string,
): Promise<Item> {
  const shown = items.map((item) => ({
    ...item,
    label: withoutIcons(item.label),
    description: item.description && withoutIcons(item.description),
  }));
  const item = await vscode.window.showQuickPick(shown, { title, placeHolder, matchOnDescription: true });
  if (!item) throw new Cancelled();
  return items[shown.indexOf(item)];
}

/** Asks for a file, offering those beside `near` first. */
export async function pickFile(
  kind: keyof typeof NOUNS,
  title: string,
  near?: string,
  except?: string,
): Promise<string> {
  const files = new Set([
    ...(near ? await filesBeside(near, kind, true) : []),
    ...(await filesInWorkspace(kind)),
  ]);
  if (except) files.delete(except);
  const items = [...files].map((file) => ({
    label: path.basename(file),
    description: path.dirname(vscode.workspace.asRelativePath(file)).replace(/^\.$/, ''),
    detail: isPythonModel(file) ? '$(shield) Opening it runs its code in Python' : undefined,
    file,
  }));
  const hint = files.size === 0 ? `No ${NOUNS[kind]} was found in the workspace` : undefined;
  const { file } = await ask([...items, BROWSE], title, hint);
  if (file) return file;

  const endings = kind === 'model' ? [...EXTENSIONS.model, ...SHARED_ENDINGS, 'py'] : EXTENSIONS[kind];
  const filters = { [`${NOUNS[kind]}s`]: endings, 'All files': ['*'] };
  const [chosen] = await browse({ title, filters }, near);
  return kind === 'model' && /\.py$/i.test(chosen) ? pickMember(chosen) : chosen;
}

/** `FILE.py:NAME`, for one of the functions or variables at the top level of a script. */
async function pickMember(script: string): Promise<string> {
  const source = await readText(script);
  const names = [/^def (\w+)/gm, /^(\w+)(?::.*)? *=/gm].flatMap((pattern) =>
    [...source.matchAll(pattern)].map(([, name]) => name),
  );
  const name = path.basename(script);
  if (names.length === 0)
    throw new InputError(`${name} defines no function. Write one that takes rows and predicts them.`);
  const items = [...new Set(names)].map((label) => ({ label }));
  return `${script}:${(await ask(items, `What in ${name} predicts?`, 'Choosing runs the script in Python')).label}`;
}

/** The system's dialog, opened in the folder of `near`. It returns at least one path. */
export async function browse(options: vscode.OpenDialogOptions, near?: string): Promise<string[]> {
  const defaultUri = near ? vscode.Uri.file(path.dirname(near)) : undefined;
  const chosen = await vscode.window.showOpenDialog({ ...options, defaultUri });
  if (!chosen) throw new Cancelled();
  return chosen.map(onDisk);
}

/** Asks for one of the files of the study whose table is `data`. */
export async function pickSource(key: FileKey, data: string): Promise<string> {
  const title = `Choose the ${nounOf(key)}`;
  switch (key) {
    case 'trainImages':
      return (await browse({ title, canSelectFiles: false, canSelectFolders: true }, data))[0];
    case 'attributions':
      return (await browse({ title, filters: { 'Results of explain': ['json'] } }, data))[0];
    case 'model':
    case 'otherModel':
      return pickFile('model', title, data);
    default:
      return pickFile(key === 'graph' ? key : 'data', title, data);
  }
}

/** The only such file beside `near`, or else the user's choice. */
export async function findPartner(kind: 'model' | 'data', title: string, near: string): Promise<string> {
  const beside = await filesBeside(near, kind);
  return beside.length === 1 ? beside[0] : pickFile(kind, title, near);
}

/** Asks where to save, suggesting `name` in the folder of `near`. */
export async function pickDestination(
  near: string,
  name: string,
  filters: Record<string, string[]>,
): Promise<string> {
  const defaultUri = vscode.Uri.file(path.join(path.dirname(near), name.replace(/[\\/:*?"<>|]/g, '-')));
  const chosen = await vscode.window.showSaveDialog({ defaultUri, filters });
  if (!chosen) throw new Cancelled();
  return onDisk(chosen);
}
