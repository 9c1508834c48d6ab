import path from 'node:path';
import * as vscode from 'vscode';
import type { Exported } from '../../protocol/options/learned';
import { SECTION_NAMES } from '../../protocol/results/report';
import { stemOf } from './files';
import { pickDestination } from './pickers';
import { withoutLinks } from '../plain-text';
import type { Session } from '../studies/session';
import type { Request } from '../jobs/worker-client';

/** Saves the results that the panel has, and those that every report holds, as one HTML file. */
export async function saveReport(session: Session): Promise<void> {
  const { data } = session.study;
  const file = await pickDestination(data, `${stemOf(data)}-report.html`, { HTML: ['html'] });
  const { current: study, row, state, worker } = session;
  const finished = SECTION_NAMES.filter((name) => state[name].status === 'done');
  const known = Object.fromEntries(finished.map((name) => [name, state[name].value]));
  await write(file, worker.request('saveReport', { study, row, known, file }));
  // A file on a remote machine is out of the browser's reach.
  const choices = vscode.env.remoteName === undefined ? ['Open in Browser'] : [];
  void vscode.window
    .showInformationMessage('The report is saved. It holds some cells of the data.', ...choices)
    .then((choice) => choice !== undefined && vscode.env.openExternal(vscode.Uri.file(file)));
}

export async function exportExplainer({ current: study, worker }: Session, name: Exported): Promise<void> {
  const file = await pickDestination(study.data, `${stemOf(study.data)}-${name}.onnx`, { ONNX: ['onnx'] });
  await write(file, worker.request('exportExplainer', { study, name, file }));
}

/** Shows that a file is being written, with a way to cancel that. */
function write(file: string, request: Request<void>): Thenable<void> {
  const title = withoutLinks(`Attrix: writing ${path.basename(file)}`);
  return vscode.window.withProgress(
    { location: vscode.ProgressLocation.Notification, title, cancellable: true },
    (_, token) => {
      token.onCancellationRequested(() => request.cancel(true));
      return request.result;
    },
  );
}
