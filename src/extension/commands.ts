import * as vscode from 'vscode';
import { InputError } from '../protocol/errors';
import { isImageFile } from '../protocol/study/pieces-sources';
import type { Tab } from '../protocol/messages/views';
import { writeCleanedCopy } from './files/cleaned-copy';
import { startDrift } from './start/drift';
import { openSnippet } from './export/command';
import { kindOf, onDisk } from './files/files';
import { drawGraph, importDot } from './graph/commands';
import { startSelection, startTextColumn } from './pieces/start';
import { saveReport } from './files/save';
import { copySample } from './start/sample';
import type { Session } from './studies/session';
import { startAudit, startStudy } from './start/study';
import type { Studies } from './studies/studies';
import { startValuing } from './start/value';
import { type JobItem, jobsOf } from './views/jobs-list';
import type { Panels } from './views/panels';
import type { StudyItem } from './views/studies-list';
import { Walkthrough } from './start/walkthrough';

/** What each command does, by its id. */
export type Commands = Record<string, (...values: never[]) => unknown>;

export function contributedCommands(
  context: vscode.ExtensionContext,
  studies: Studies,
  panels: Panels,
): Commands {
  const sessionOf = (item: StudyItem | undefined): Session => {
    const session = item?.session ?? studies.active;
    if (session) return session;
    throw new InputError('No study is open. Right-click a dataset and choose "Attrix: Explain Predictions".');
  };
  const explain = async (file: string | undefined): Promise<void> =>
    panels.show(await startStudy(studies, file));
  const walkthrough = new Walkthrough(context, studies, panels);

  const commands = {
    explain: (uri?: vscode.Uri) => explain(chosenFile(uri)),
    async explainText() {
      const editor = vscode.window.activeTextEditor;
      if (editor && !editor.selection.isEmpty) return panels.show(await startSelection(studies, editor));
      const file = activeFile();
      if (file !== undefined && kindOf(file) === 'data')
        return panels.show(await startTextColumn(studies, file));
      throw new InputError(
        'There is no text to explain. Select some, or open a table with a column of texts.',
      );
    },
    async explainChange(uri?: vscode.Uri, selected?: vscode.Uri[]) {
      const clicked = uri instanceof vscode.Uri ? [uri] : [];
      const session = await startDrift(studies, (Array.isArray(selected) ? selected : clicked).map(onDisk));
      await panels.show(session, 'Drift');
    },
    async audit(uri?: vscode.Uri) {
      const session = await startAudit(studies, chosenFile(uri));
      await panels.show(session, 'Overview');
    },
    async valueData(uri?: vscode.Uri) {
      const session = await startValuing(studies, chosenFile(uri));
      await panels.show(session, 'Data');
    },
    async drawGraph(uri?: vscode.Uri) {
      const file = chosenFile(uri);
      const open = file === undefined ? studies.active : studies.sessionOf(vscode.Uri.file(file));
      const session = open ?? (await startStudy(studies, file));
      await panels.show(session, open ? undefined : 'This row');
      await drawGraph(session);
    },
    importDot: (uri?: vscode.Uri) => importDot(studies, uri instanceof vscode.Uri ? onDisk(uri) : undefined),
    exportToOnnx: (uri?: vscode.Uri) =>
      openSnippet(studies, uri instanceof vscode.Uri ? onDisk(uri) : undefined),
    openSample: async () =>
      walkthrough.isActive ? walkthrough.show('This row') : explain(await copySample(context)),
    openWalkthrough: () => walkthrough.open(),
    showSampleTab: (tab: Tab) => walkthrough.show(tab),
    showResults: (item?: StudyItem) => panels.show(sessionOf(item)),
    saveStudy: (item?: StudyItem) => studies.save(sessionOf(item)),
    saveReport: (item?: StudyItem) => saveReport(sessionOf(item)),
    writeCleanedCopy: () => writeCleanedCopy(sessionOf(undefined)),
    closeStudy: (item?: StudyItem) => studies.close(sessionOf(item)),
    editStudy: ({ file }: StudyItem) => file && vscode.window.showTextDocument(vscode.Uri.file(file)),
    runJob: ({ session, activity }: JobItem) => session.run(activity),
    cancelJob: ({ session, activity }: JobItem) => session.activities[activity].cancel(),
    cancelAllJobs: () => studies.sessions.flatMap(jobsOf).forEach((job) => commands.cancelJob(job)),
    restartWorker: () => studies.worker.restart(),
  };
  return Object.fromEntries(Object.entries(commands).map(([name, run]) => [`attrix.${name}`, run]));
}

/** A menu passes the file that was clicked, and the palette nothing. */
function chosenFile(uri: unknown): string | undefined {
  return uri instanceof vscode.Uri ? onDisk(uri) : activeFile();
}

/** The table, image, model or study in the active tab, whichever editor shows it. */
function activeFile(): string | undefined {
  const { uri } = (vscode.window.tabGroups.activeTabGroup.activeTab?.input ?? {}) as { uri?: vscode.Uri };
  if (uri?.scheme !== 'file') return undefined;
  return isImageFile(uri.fsPath) || (kindOf(uri.fsPath) ?? 'graph') !== 'graph' ? uri.fsPath : undefined;
}
