import path from 'node:path';
import * as vscode from 'vscode';
import { InputError } from '../../protocol/errors';
import type { Study } from '../../protocol/options/options';
import { piecesKindOf } from '../../protocol/study/pieces-sources';
import { readingOf } from '../../protocol/study/reading';
import { filesOf } from '../../protocol/study/sources';
import { listOf } from '../../protocol/words';
import { filesBeside, kindOf, STUDY_ENDING } from '../files/files';
import { readStudy, type Studies } from '../studies/studies';
import type { Subject } from './input';
import { checkFile, checkReach, findFile, type Reach } from './reach';

/** The study that an assistant means. Where a person would be asked, the error lists the choices. */
export async function studyFor(subject: Subject, studies: Studies): Promise<Study> {
  const reach = reachOf(studies);
  const find = (written: string | undefined): string | undefined => written && findFile(written, reach);
  const [file, data, model, train] = [subject.study, subject.data, subject.model, subject.train].map(find);
  const known = file ? await readWithin(file, reach) : await knownStudy(data, studies, reach);
  // Another model has other inputs and classes, so only the table is kept for it.
  const base =
    file || !model || model === known.model ? known : { ...readingOf(known), data: known.data, options: {} };
  const study: Study = {
    ...base,
    data: data ?? base.data,
    model: model ?? base.model ?? (await onlyModelBeside(data ?? base.data)),
    target: subject.target ?? base.target,
    train: train ?? base.train,
  };
  checkReach(study, reach);
  if (piecesKindOf(study) === undefined) return study;
  throw new InputError(
    'This tool takes tables of features, not images or texts. Ask the user to run "Attrix: Explain Predictions".',
  );
}

export function reachOf({ sessions }: Studies): Reach {
  const folders = (vscode.workspace.workspaceFolders ?? []).filter(({ uri }) => uri.scheme === 'file');
  return {
    roots: folders.map(({ name, uri }) => ({ name, folder: uri.fsPath })),
    opened: sessions.flatMap(({ study, file }) => filesOf(study).concat(file ?? [])),
    isTrusted: vscode.workspace.isTrusted,
  };
}

function readWithin(file: string, reach: Reach): Promise<Study> {
  if (kindOf(file) !== 'study') {
    throw new InputError(
      `${path.basename(file)} is no study file (NAME${STUDY_ENDING}). Pass a table as "data" and a model as "model".`,
    );
  }
  checkFile(file, reach);
  return readStudy(file);
}

/** What the user has open or has saved for the table, so that both see the same numbers. */
async function knownStudy(data: string | undefined, studies: Studies, reach: Reach): Promise<Study> {
  const session = data === undefined ? studies.active : studies.sessionOf(vscode.Uri.file(data));
  if (session) return session.current;
  if (data === undefined)
    throw new InputError('No study is open. Call again with "data" and "model", or with "study".');
  const saved = await studies.filesAbout(data);
  return saved.length === 1 ? readWithin(saved[0], reach) : { data, options: {} };
}

async function onlyModelBeside(data: string): Promise<string> {
  const models = await filesBeside(data, 'model');
  if (models.length === 1) return models[0];
  const names = listOf(models.map((model) => path.basename(model)));
  throw new InputError(
    models.length === 0
      ? `No ONNX, XGBoost or LightGBM model lies beside ${path.basename(data)}. Call again with "model".`
      : `Several models lie in ${path.dirname(data)}: ${names}. Call again with the path of one as "model".`,
  );
}
