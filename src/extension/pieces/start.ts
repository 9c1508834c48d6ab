import path from 'node:path';
import * as vscode from 'vscode';
import { InputError } from '../../protocol/errors';
import type { Study } from '../../protocol/options/options';
import { isImageFile, type PiecesKind, piecesKindOf } from '../../protocol/study/pieces-sources';
import { columnsOf } from '../start/columns';
import { exists, filesBeside, filesInWorkspace } from '../files/files';
import { ask, pickFile } from '../files/pickers';
import type { Session } from '../studies/session';
import type { Studies } from '../studies/studies';
import { anchorSelection } from './anchors';

/** A selection is in no file, but a study is known by its data. Exports go to the folder of this name. */
const SELECTION = 'selected text';
const TAKES_TABLE = 'None: it takes the columns of a table';
const TEXT_NAMES = /text|review|sentence|comment|message|body|content|tweet/i;

export async function startImage(studies: Studies, image: string, model?: string): Promise<Session> {
  const saved = model === undefined ? await studies.filesAbout(image) : [];
  if (saved.length === 1) return studies.openFile(saved[0]);
  const title = `Which model should explain ${path.basename(image)}?`;
  const settings = model === undefined ? await pickImageModel(studies, image, title) : { model, options: {} };
  const remembered = studies.remembered(image);
  return studies.open(
    remembered && remembered.model === settings.model ? remembered : { ...settings, data: image },
  );
}

/** A model that explains another image is offered first, and brings its settings. */
async function pickImageModel(studies: Studies, image: string, title: string): Promise<Omit<Study, 'data'>> {
  const latest = latestOf(studies, 'image');
  if (latest?.model !== undefined) {
    const same = { label: path.basename(latest.model), description: `as for ${path.basename(latest.data)}` };
    if ((await ask([same, { label: 'Another model…' }], title)) === same) return withoutClass(latest);
  }
  return { model: await pickFile('model', title, image), options: {} };
}

export async function startSelection(studies: Studies, editor: vscode.TextEditor): Promise<Session> {
  const { document, selection } = editor;
  const near = document.uri.scheme === 'file' ? document.uri.fsPath : undefined;
  const [text, start] = [document.getText(selection), document.offsetAt(selection.start)];
  const settings = await textSettings(studies, near);
  const data = path.join(path.dirname(near ?? settings.model), SELECTION);
  const session = studies.open({ ...settings, data, text, textColumn: undefined });
  anchorSelection(session, document.uri, start);
  // The selection's own colour would cover the tints.
  editor.selection = new vscode.Selection(selection.start, selection.start);
  return session;
}

export async function startTextColumn(studies: Studies, data: string): Promise<Session> {
  const settings = await textSettings(studies, data);
  return studies.open({ ...settings, data, text: undefined, textColumn: await askTextColumn(studies, data) });
}

/** Those of the text that is being explained or, failing that, the only model with a tokenizer. */
async function textSettings(
  studies: Studies,
  near?: string,
): Promise<Omit<Study, 'data'> & { model: string }> {
  const latest = latestOf(studies, 'text');
  if (latest?.model !== undefined) return { ...withoutClass(latest), model: latest.model };
  const models = [
    ...new Set([...(near ? await filesBeside(near, 'model') : []), ...(await filesInWorkspace('model'))]),
  ];
  const fitting = await Promise.all(models.map(takesText));
  const found = models.filter((_, at) => fitting[at]);
  const model =
    found.length === 1
      ? found[0]
      : await pickFile('model', 'Which model should explain the text?', found[0] ?? near);
  return { model, options: {} };
}

/** Undefined if the model takes a table. A tokenizer beside it may be another model's, so the user can say so. */
export async function textColumnFor(
  studies: Studies,
  model: string,
  data: string,
): Promise<string | undefined> {
  if (!(await takesText(model))) return undefined;
  const column = await askTextColumn(studies, data, [TAKES_TABLE]);
  return column === TAKES_TABLE ? undefined : column;
}

async function askTextColumn(studies: Studies, data: string, others: string[] = []): Promise<string> {
  const columns = await columnsOf(studies.worker, data);
  if (columns.length === 1) return columns[0];
  const likeliest = columns.toSorted((a, b) => +TEXT_NAMES.test(b) - +TEXT_NAMES.test(a));
  const items = [...likeliest, ...others].map((label) => ({ label }));
  return (await ask(items, `Which column of ${path.basename(data)} holds the texts?`)).label;
}

function takesText(model: string): Promise<boolean> {
  return hasBeside(model, 'tokenizer.json');
}

/** Asks for an image if the files beside the model say that it takes one. They may be another model's, so tables are offered too. */
export async function imageBeside(model: string): Promise<string | undefined> {
  if (!(await hasBeside(model, 'preprocessor_config.json'))) return undefined;
  const folder = vscode.Uri.file(path.dirname(model));
  const images = (await vscode.workspace.fs.readDirectory(folder)).map(([name]) => name).filter(isImageFile);
  const title = `Which image should ${path.basename(model)} be explained on?`;
  const items = images.sort().map((label) => ({ label, file: path.join(folder.fsPath, label) }));
  const hasTables = (await filesBeside(model, 'data')).length > 0;
  const others = hasTables ? [{ label: TAKES_TABLE, file: undefined }] : [];
  if (items.length > 0) return (await ask([...items, ...others], title)).file;
  if (hasTables) return undefined;
  throw new InputError(
    `${path.basename(model)} takes images. Right-click a PNG or JPEG, and then pick this model.`,
  );
}

/** The hub keeps exported models in a folder "onnx", below their other files. */
async function hasBeside(model: string, name: string): Promise<boolean> {
  const folder = path.dirname(model);
  if (!/\.onnx$/i.test(model)) return false;
  return (
    (await exists(path.join(folder, name))) ||
    (path.basename(folder) === 'onnx' && exists(path.join(folder, '..', name)))
  );
}

function latestOf({ active, sessions }: Studies, kind: PiecesKind): Study | undefined {
  return [...sessions, active].findLast((session) => session && piecesKindOf(session.study) === kind)?.study;
}

/** Another image or text has its own likeliest class. */
function withoutClass(study: Study): Study {
  return { ...study, options: { ...study.options, class: undefined } };
}
