import * as vscode from 'vscode';
import { mentionsAround, namedFiles, SOURCE_CODE } from './beside/named-files';
import { isGraphFile } from './files/files';
import { COMMANDS, GRAPH_EDITOR, RESULTS_PANEL } from './ids';
import type { LazyCore } from './lazy-core';
import { reportErrors } from './report-errors';
import { registerList } from './views/list';

interface Manifest {
  contributes: { commands: { command: string }[]; languageModelTools: { name: string }[] };
}

/** Registers every way into Attrix. Each loads the core when it is first taken, and hands over to it. */
export function forwardToCore({ extension }: vscode.ExtensionContext, core: LazyCore): vscode.Disposable {
  const { commands, languageModelTools } = (extension.packageJSON as Manifest).contributes;
  const ids = [...commands.map(({ command }) => command), ...Object.values(COMMANDS)];
  return vscode.Disposable.from(
    ...ids.map((id) => forwardCommand(id, core)),
    ...languageModelTools.map(({ name }) => forwardTool(name, core)),
    forwardViews(core),
    forwardGraphs(core),
    forwardHovers(core),
  );
}

function forwardCommand(id: string, core: LazyCore): vscode.Disposable {
  return vscode.commands.registerCommand(id, (...values: never[]) =>
    reportErrors(async () => (await core.load()).commands[id](...values)),
  );
}

function forwardTool(name: string, core: LazyCore): vscode.Disposable {
  return vscode.lm.registerTool<unknown>(name, {
    prepareInvocation: async (...values) => (await core.load()).tools[name].prepareInvocation?.(...values),
    invoke: async (...values) => (await core.load()).tools[name].invoke(...values),
  });
}

function forwardViews(core: LazyCore): vscode.Disposable {
  return vscode.Disposable.from(
    registerList('attrix.studies', async () => (await core.load()).studiesList),
    registerList('attrix.jobs', async () => (await core.load()).jobsList),
    vscode.window.registerWebviewViewProvider('attrix.row', {
      resolveWebviewView: async (...values) => (await core.load()).rowView.resolveWebviewView(...values),
    }),
    vscode.window.registerWebviewPanelSerializer(RESULTS_PANEL, {
      deserializeWebviewPanel: async (panel, state) =>
        void (await (await core.load()).panels.restore(panel, state)),
    }),
  );
}

/** A graph's problems are listed as soon as it is open, even as text. */
function forwardGraphs(core: LazyCore): vscode.Disposable {
  const notice = ({ fileName }: vscode.TextDocument): void => {
    if (isGraphFile(fileName)) void reportErrors(() => core.load());
  };
  vscode.workspace.textDocuments.forEach(notice);
  const provider: vscode.CustomTextEditorProvider = {
    resolveCustomTextEditor: async (...values) =>
      (await core.load()).graphEditor.resolveCustomTextEditor(...values),
  };
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(notice),
    vscode.window.registerCustomEditorProvider(GRAPH_EDITOR, provider, {
      webviewOptions: { retainContextWhenHidden: true },
      supportsMultipleEditorsPerDocument: true,
    }),
  );
}

/** A word can only be a column if a study is open, or the source names a table. */
function forwardHovers(core: LazyCore): vscode.Disposable {
  const namesTable = async (document: vscode.TextDocument): Promise<boolean> =>
    (await namedFiles(mentionsAround(document))).some(({ kind }) => kind === 'data');
  return vscode.languages.registerHoverProvider(SOURCE_CODE, {
    async provideHover(document, position, token) {
      if (core.sessions.length === 0 && !(await namesTable(document))) return undefined;
      return (await core.load()).hovers.provideHover(document, position, token);
    },
  });
}
