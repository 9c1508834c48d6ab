import * as vscode from 'vscode';
import { registerBesideCode } from './beside/register';
import { registerCommands } from './commands';
import { followCursor } from './cursor';
import { registerExport } from './export/command';
import { registerGraphEditor } from './graph/editor';
import { followGraphs } from './graph/problems';
import { listTreeFilesForMenus } from './model-menus';
import { PythonChooser } from './python';
import { reportErrors, reportStall } from './report-errors';
import { Studies } from './studies';
import { registerTools } from './tools/register';
import { registerJobsList } from './views/jobs-list';
import { Panels } from './views/panels';
import { rowViewProvider } from './views/row-view';
import { registerStudiesList } from './views/studies-list';
import { WorkerClient } from './worker-client';

export interface Exports {
  forTests?: { studies: Studies };
}

/** Only registers things. The worker, and with it the runtime, starts with the first job. */
export function register(context: vscode.ExtensionContext): Exports {
  const log = vscode.window.createOutputChannel('Attrix', { log: true });
  const python = new PythonChooser((): Studies => studies);
  const worker = new WorkerClient({
    script: context.asAbsolutePath('dist/worker.js'),
    environment: () => ({
      ATTRIX_RUNTIME: vscode.workspace.getConfiguration('attrix').get('runtime', 'auto'),
      ATTRIX_RESULTS: vscode.Uri.joinPath(context.storageUri ?? context.globalStorageUri, 'results').fsPath,
    }),
    log: (line) => log.info(line),
    onStall: reportStall,
    choosePython: (file) => python.choose(file),
  });
  const studies = new Studies(worker, context.workspaceState);
  const panels = new Panels(context.extensionUri, studies);

  context.subscriptions.push(
    registerCommands(context, studies, panels),
    registerExport(studies),
    registerTools(studies),
    listTreeFilesForMenus(),
    registerStudiesList(studies),
    registerJobsList(studies),
    vscode.window.registerWebviewViewProvider('attrix.row', rowViewProvider(context.extensionUri, studies)),
    registerGraphEditor(context.extensionUri, studies),
    followCursor(studies),
    followGraphs(studies),
    registerBesideCode(studies, panels),
    vscode.workspace.onDidSaveTextDocument(({ uri }) => reportErrors(() => studies.reload(uri))),
    vscode.workspace.onDidChangeConfiguration(
      (event) => event.affectsConfiguration('attrix.runtime') && worker.restart(),
    ),
    python,
    panels,
    studies,
    worker,
    log,
  );
  return context.extensionMode === vscode.ExtensionMode.Production ? {} : { forTests: { studies } };
}
