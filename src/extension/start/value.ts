import path from 'node:path';
import * as vscode from 'vscode';
import type { Study } from '../../protocol/options/options';
import { valuedFiles } from '../../protocol/study/valued-files';
import { cleanedStem } from '../files/cleaned-copy';
import { askForTarget, columnsOf, suggestTarget } from './columns';
import { filesBeside, isSameFile, kindOf, stemOf } from '../files/files';
import { ask, pickFile } from '../files/pickers';
import type { Session } from '../studies/session';
import { resumeStudy } from './study';
import type { Studies } from '../studies/studies';
import { trainingNamesFor } from './training-names';
import type { WorkerClient } from '../jobs/worker-client';

/** Opens the study that values a training table, asking only what cannot be worked out. */
export async function startValuing(studies: Studies, clicked: string | undefined): Promise<Session> {
  const isUsable = clicked !== undefined && ['data', 'study', undefined].includes(kindOf(clicked));
  const file = isUsable ? clicked : await pickFile('data', 'Which training data should be valued?', clicked);
  const uri = vscode.Uri.file(file);
  const known =
    kindOf(file) === 'study'
      ? await studies.openFile(file)
      : (studies.sessionOf(uri) ??
        studies.sessions.find(({ study }) => study.train !== undefined && isSameFile(uri, study.train)) ??
        (await resumeStudy(studies, file)));
  const study = known?.study ?? (await withModelBeside(studies.worker, file));
  const title = `Which column of ${path.basename(study.data)} holds the labels?`;
  const target = study.target ?? (await askForTarget(studies.worker, study, title));
  // A study file, or a study that was valued before, has made its choice.
  const isSettled = valuedFiles(study).validation ?? known?.file ?? known?.state.rowValues.value;
  const missing = {
    ...(study.target === undefined && { target }),
    ...(!isSettled && (await findJudges(studies.worker, study, target))),
  };
  if (!known) return studies.open({ ...study, ...missing });
  studies.activate(known);
  if (Object.keys(missing).length > 0) void known.set(missing);
  return known;
}

/** With the only model beside the table, if that plainly predicts one of its columns. */
async function withModelBeside(worker: WorkerClient, data: string): Promise<Study> {
  const plain: Study = { data, options: {} };
  const models = await filesBeside(data, 'model');
  if (models.length !== 1) return plain;
  const study = { ...plain, model: models[0] };
  const suggestion = await suggestTarget(worker, study);
  return suggestion?.target === undefined ? plain : { ...study, target: suggestion.target };
}

/** The validation table, and perhaps a test table, among those beside the data that have its columns. */
async function findJudges(
  worker: WorkerClient,
  study: Study,
  target: string,
): Promise<Pick<Study, 'validation' | 'test'>> {
  const { data } = study;
  const tables = await filesBeside(data, 'data');
  // A cleaned copy holds the very rows that are to be valued.
  const others = tables.filter((file) => file !== data && stemOf(file) !== cleanedStem(data));
  const [needed, ...present] = await Promise.all(
    [data, ...others].map((file) => columnsOf(worker, file, study).catch((): string[] => [])),
  );
  const alike = others.filter((_, at) => [target, ...needed].every((column) => present[at].includes(column)));
  if (alike.length === 0) return {};

  const partners = alike.filter((file) =>
    trainingNamesFor(stemOf(file), tables.map(stemOf)).includes(stemOf(data)),
  );
  if (partners.length === 1) return { validation: partners[0] };
  const tests = partners.filter((file) => /test/i.test(stemOf(file)));
  if (partners.length === 2 && tests.length === 1)
    return { validation: partners.find((file) => file !== tests[0]), test: tests[0] };
  const items = [...new Set([...partners, ...alike])].map((file) => ({ label: path.basename(file), file }));
  const none = {
    label: 'No file',
    description: `Hold out some rows of ${path.basename(data)}`,
    file: undefined,
  };
  const { file } = await ask([...items, none], `Which table should ${path.basename(data)} be validated on?`);
  return file === undefined ? {} : { validation: file };
}
