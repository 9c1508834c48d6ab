import path from 'node:path';
import * as vscode from 'vscode';
import { InputError } from '../protocol/errors';
import type { Study } from '../protocol/options';
import { copyEnding, valuedFiles } from '../protocol/valued-files';
import { countOf } from '../protocol/words';
import { filesBeside, isSameFile, isTextTable, kindOf, openDocument, stemOf } from './files';
import { ask, pickDestination, pickFile } from './pickers';
import type { Session } from './session';
import { resumeStudy } from './start-study';
import type { Studies } from './studies';
import { trainingNamesFor } from './training-names';
import type { WorkerClient } from './worker-client';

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
  const target = study.target ?? (await askForTarget(studies.worker, study.data));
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
  const suggestion = await worker.request('suggestTarget', { study }).result.catch(() => undefined);
  return suggestion?.target === undefined ? plain : { ...study, target: suggestion.target };
}

async function askForTarget(worker: WorkerClient, file: string): Promise<string> {
  const { columns } = await worker.request('layout', { file }).result;
  // Targets are most often last.
  const items = columns.toReversed().map((label) => ({ label }));
  return (await ask(items, `Which column of ${path.basename(file)} holds the labels?`)).label;
}

/** The validation table, and perhaps a test table, among those beside the data that have its columns. */
async function findJudges(
  worker: WorkerClient,
  { data }: Study,
  target: string,
): Promise<Pick<Study, 'validation' | 'test'>> {
  const tables = await filesBeside(data, 'data');
  const columnsOf = (file: string): Promise<string[]> =>
    worker.request('layout', { file }).result.then(
      ({ columns }) => columns,
      () => [],
    );
  // A cleaned copy holds the very rows that are to be valued.
  const others = tables.filter((file) => file !== data && stemOf(file) !== cleanedStem(data));
  const [needed, ...present] = await Promise.all([data, ...others].map(columnsOf));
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

const cleanedStem = (file: string): string => `${stemOf(file)}-cleaned`;

/** Saves the training table without the rows that the Data tab's cut removes. */
export async function writeCleanedCopy(session: Session): Promise<void> {
  const { training } = valuedFiles(session.study);
  const name = path.basename(training);
  if (openDocument(training)?.isDirty)
    throw new InputError(`${name} has unsaved edits, which the copy would lack. Save or revert them first.`);
  const { status, value, message } = session.state.rowValues;
  if (status !== 'done' || !value)
    throw new InputError(
      message ?? `The rows of ${name} are not valued yet. Run "Attrix: Value This Data" first.`,
    );
  const { rows } = value.removal;
  if (rows.length === 0)
    throw new InputError('The cut removes no row. Set how many to remove in the Data tab.');

  const ending = copyEnding(training);
  const file = await pickDestination(training, cleanedStem(training) + ending, { Table: [ending.slice(1)] });
  const now = session.state.rowValues;
  if (now.value !== value || now.isOutdated)
    throw new InputError(
      `${name} or the study changed meanwhile. Look at the new values, then write the copy again.`,
    );
  await session.worker.request('writeCleanedCopy', { study: session.study, rows, file }).result;
  void vscode.window.showInformationMessage(`The copy is written, without ${countOf(rows.length, 'row')}.`);
}

/** Selects a row's lines in the training table, and leaves the focus where it is. */
export async function showTrainingRow(
  session: Session,
  row: number,
  file = valuedFiles(session.study).training,
): Promise<void> {
  const place =
    isTextTable(file) &&
    (await session.worker.request('layout', { file, rows: [row], reading: session.study }).result).rows[0];
  if (!place)
    throw new InputError(
      `${path.basename(file)} has no line to show for row ${row}. Save it as CSV to follow its rows.`,
    );
  const shown = vscode.window.visibleTextEditors.find(({ document }) => isSameFile(document.uri, file));
  const editor = await vscode.window.showTextDocument(vscode.Uri.file(file), {
    viewColumn: shown?.viewColumn ?? vscode.ViewColumn.One,
    preserveFocus: true,
  });
  const start = new vscode.Position(place.line, 0);
  editor.selection = new vscode.Selection(
    editor.document.validatePosition(new vscode.Position(place.nextLine - 1, Infinity)),
    start,
  );
  editor.revealRange(new vscode.Range(start, start), vscode.TextEditorRevealType.InCenterIfOutsideViewport);
}
