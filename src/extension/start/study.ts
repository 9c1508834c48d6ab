import path from 'node:path';
import * as vscode from 'vscode';
import type { Study } from '../../protocol/options/options';
import { isImageFile } from '../../protocol/study/pieces-sources';
import { columnsOf, suggestTarget } from './columns';
import { filesBeside, kindOf, stemOf } from '../files/files';
import { ask, findPartner, pickFile } from '../files/pickers';
import { imageBeside, startImage, textColumnFor } from '../pieces/start';
import { withoutIcons, withoutLinks } from '../plain-text';
import type { Session } from '../studies/session';
import { readStudy, type Studies } from '../studies/studies';
import { trainingNamesFor } from './training-names';

/**
 * Opens the study for a table, an image, a model or a study file, asking only what cannot be worked out.
 * `partner` is the table's model or the model's table, where that is known.
 */
export async function startStudy(
  studies: Studies,
  clicked: string | undefined,
  partner?: string,
): Promise<Session> {
  const file = clicked ?? (await pickFile('data', 'Which data should be explained?'));
  if (kindOf(file) === 'study') return studies.openFile(file);
  if (isImageFile(file)) return startImage(studies, file);
  if (partner !== undefined) {
    const [model, data] = kindOf(file) === 'model' ? [file, partner] : [partner, file];
    const open = studies.sessionOf(vscode.Uri.file(data));
    if (open?.study.model === model) {
      studies.activate(open);
      return open;
    }
    return (
      (await resumeStudy(studies, data, (study) => study.model === model)) ?? startPair(studies, model, data)
    );
  }
  if (kindOf(file) === 'model') {
    const image = await imageBeside(file);
    if (image !== undefined) return startImage(studies, image, file);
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

/** As `startStudy`, and takes the training data if it plainly lies beside the table. A study file is left as it is. */
export async function startAudit(
  studies: Studies,
  clicked: string | undefined,
  partner?: string,
): Promise<Session> {
  const session = await startStudy(studies, clicked, partner);
  if (session.study.train !== undefined || session.file !== undefined) return session;
  const train = await findTraining(studies, session.study);
  if (train !== undefined) void session.set({ train });
  return session;
}

export async function findTraining(
  studies: Studies,
  study: Study,
  isAllowed: (file: string) => boolean = () => true,
): Promise<string | undefined> {
  const { data } = study;
  const tables = (await filesBeside(data, 'data')).filter(isAllowed);
  const names = trainingNamesFor(stemOf(data), tables.map(stemOf));
  const found = tables.filter((file) => names.includes(stemOf(file)));
  const train =
    found.length === 1 ? found[0] : found.find((file) => path.extname(file) === path.extname(data));
  if (train === undefined || new Set(names).size > 1) return undefined;
  const [needed, present] = await Promise.all(
    [data, train].map((file) => columnsOf(studies.worker, file, study).catch(() => undefined)),
  );
  return needed?.every((column) => present?.includes(column)) ? train : undefined;
}

async function startPair(studies: Studies, model: string, data: string): Promise<Session> {
  const remembered = studies.remembered(data);
  if (remembered?.model === model) return studies.open(remembered);
  const study: Study = { model, data, options: {} };
  const textColumn = await textColumnFor(studies, model, data);
  if (textColumn !== undefined) return studies.open({ ...study, textColumn });
  return studies.open({ ...study, target: await findTarget(studies, study, model) });
}

async function findTarget(studies: Studies, study: Study, model: string): Promise<string | undefined> {
  const title = withoutLinks(withoutIcons(`Attrix: reading ${path.basename(study.data)}`));
  const suggestion = await vscode.window.withProgress(
    { location: vscode.ProgressLocation.Window, title },
    () => suggestTarget(studies.worker, study),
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
