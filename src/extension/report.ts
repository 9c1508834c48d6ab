import path from 'node:path';
import * as vscode from 'vscode';
import { SECTION_NAMES } from '../protocol/report';
import { stemOf } from './files';
import { pickDestination } from './pickers';
import type { Session } from './session';

/** Saves the results that the panel has, and those that every report holds, as one HTML file. */
export async function saveReport(session: Session): Promise<void> {
  const { data } = session.study;
  const file = await pickDestination(data, `${stemOf(data)}-report.html`, { HTML: ['html'] });
  const { current: study, row, state, worker } = session;
  const finished = SECTION_NAMES.filter((name) => state[name].status === 'done');
  const known = Object.fromEntries(finished.map((name) => [name, state[name].value]));
  const title = `Attrix: writing ${path.basename(file)}`;
  await vscode.window.withProgress(
    { location: vscode.ProgressLocation.Notification, title, cancellable: true },
    (_, token) => {
      const request = worker.request('saveReport', { study, row, known, file });
      token.onCancellationRequested(() => request.cancel(true));
      return request.result;
    },
  );
  // A file on a remote machine is out of the browser's reach.
  const choices = vscode.env.remoteName === undefined ? ['Open in Browser'] : [];
  void vscode.window
    .showInformationMessage('The report is saved. It holds some cells of the data.', ...choices)
    .then((choice) => choice !== undefined && vscode.env.openExternal(vscode.Uri.file(file)));
}
