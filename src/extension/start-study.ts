import path from 'node:path';
import * as vscode from 'vscode';
import type { Study } from '../protocol/options';
import { filesBeside, kindOf } from './files';
import { ask, findPartner, pickFile } from './pickers';
import type { Session } from './session';
import { readStudy, type Studies } from './studies';

/** Opens the study for a table, a model or a study file, asking only what cannot be worked out. */
export async function startStudy(studies: Studies, clicked: string | undefined): Promise<Session> {
  const file = clicked ?? (await pickFile('data', 'Which data should be explained?'));
  if (kindOf(file) === 'study') return studies.openFile(file);
  if (kindOf(file) === 'model') {
    const data = await findPartner('data', `Which data should ${path.basename(file)} be explained on?`, file);
    return startPair(studies, file, data);
  }

  const saved = await studies.filesAbout(file);
  const known = studies.sessionOf(vscode.Uri.file(file));
  const hasChoice = saved.length > 1 || (saved.length === 0 && (await filesBeside(file, 'model')).length > 1);
  if (known?.study.model !== undefined && !hasChoice) {
    studies.activate(known);
    void known.load(known.study);
    return known;
  }
  if (saved.length === 1) return studies.openFile(saved[0]);
  if (saved.length > 1) {
    const items = saved.map((study) => ({ label: path.basename(study), study }));
    return studies.openFile((await ask(items, `Which study of ${path.basename(file)}?`)).study);
  }
  const model = await findPartner('model', `Which model should explain ${path.basename(file)}?`, file);
  return startPair(studies, model, file);
}

async function startPair(studies: Studies, model: string, data: string): Promise<Session> {
  const remembered = studies.remembered(data);
  if (remembered?.model === model) return studies.open(remembered);
  const study: Study = { model, data, options: {} };
  return studies.open({ ...study, target: await findTarget(studies, study, model) });
}

async function findTarget(studies: Studies, study: Study, model: string): Promise<string | undefined> {
  const title = `Attrix: reading ${path.basename(study.data)}`;
  const suggestion = await vscode.window.withProgress(
    { location: vscode.ProgressLocation.Window, title },
    () =>
      // A file that cannot be read is reported in the view, like any other fault.
      studies.worker.request('suggestTarget', { study }).result.catch(() => undefined),
  );
  if (suggestion?.target !== undefined || !suggestion?.isNeeded) return suggestion?.target;
  const items = suggestion.candidates.map((label) => ({ label }));
  const hint = 'The model takes all the other columns, in the order of the file';
  return (await ask(items, `Which column does ${path.basename(model)} predict?`, hint)).label;
}

/** Opens a table's study only if that takes no question: it has one study file, or was explained before. */
export async function resumeStudy(
  studies: Studies,
  data: string,
  isWanted: (study: Study) => boolean = () => true,
): Promise<Session | undefined> {
  const saved = await studies.filesAbout(data);
  const file = saved.length === 1 ? saved[0] : undefined;
  const study = file ? await readStudy(file) : studies.remembered(data);
  return study && isWanted(study) ? studies.open(study, file) : undefined;
}
