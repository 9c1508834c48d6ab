import path from 'node:path';
import * as vscode from 'vscode';
import { InputError } from '../../protocol/errors';
import { copyEnding, valuedFiles } from '../../protocol/study/valued-files';
import { countOf } from '../../protocol/words';
import { openDocument, stemOf } from './files';
import { pickDestination } from './pickers';
import type { Session } from '../studies/session';

export const cleanedStem = (file: string): string => `${stemOf(file)}-cleaned`;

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
