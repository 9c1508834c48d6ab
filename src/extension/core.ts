import * as vscode from 'vscode';
import { columnHovers } from './beside/column-hover';
import { linkedCommands } from './beside/commands';
import { showInlineAttributions } from './beside/inline';
import { showProblems } from './beside/problems';
import { type Commands, contributedCommands } from './commands';
import { followCursor } from './cursor';
import { graphEditorProvider } from './graph/editor';
import { followGraphs } from './graph/problems';
import { noticeSubject } from './graph/subject';
import { showTints } from './pieces/tints';
import { PythonChooser } from './jobs/python';
import { reportErrors, reportStall } from './report-errors';
import { Studies } from './studies/studies';
import { assistantTools } from './tools/tools';
import { listJobs } from './views/jobs-list';
import type { List } from './views/list';
import { Panels } from './views/panels';
import { rowViewProvider } from './views/row-view';
import { listStudies } from './views/studies-list';
import { WorkerClient } from './jobs/worker-client';

/** The studies, and all that the forwarders hand over to. */
export interface Core {
  studies: Studies;
  panels: Panels;
  commands: Commands;
  tools: Record<string, vscode.LanguageModelTool<unknown>>;
  studiesList: List;
  jobsList: List;
  rowView: vscode.WebviewViewProvider;
  graphEditor: vscode.CustomTextEditorProvider;
  hovers: vscode.HoverProvider;
}

/** The worker, and with it the runtime, starts only with the first job. */
export function createCore(context: vscode.ExtensionContext): Core {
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
  const studiesList = listStudies(studies);

  context.subscriptions.push(
    studies.onDidChange(() => studies.sessions.forEach(noticeSubject)),
    followCursor(studies),
    followGraphs(studies),
    showProblems(studies),
    showInlineAttributions(studies),
    showTints(studies),
    vscode.workspace.onDidSaveTextDocument(({ uri }) => reportErrors(() => studies.reload(uri))),
    vscode.workspace.onDidChangeConfiguration(
      (event) => event.affectsConfiguration('attrix.runtime') && worker.restart(),
    ),
    studiesList,
    python,
    panels,
    studies,
    worker,
    log,
  );
  return {
    studies,
    panels,
    commands: { ...contributedCommands(context, studies, panels), ...linkedCommands(studies, panels) },
    tools: assistantTools(studies),
    studiesList,
    jobsList: listJobs(studies),
    rowView: rowViewProvider(context.extensionUri, studies),
    graphEditor: graphEditorProvider(context.extensionUri, studies),
    hovers: columnHovers(studies),
  };
}
