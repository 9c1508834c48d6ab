import * as vscode from 'vscode';
import type { Tab } from '../protocol/views';
import { isSameFile } from './files';
import { copySample } from './sample';
import type { Session } from './session';
import { startAudit } from './start-study';
import type { Studies } from './studies';
import type { Panels } from './views/panels';

/** The walkthrough above the table, and the results beside both. */
const LAYOUT = {
  orientation: 0,
  groups: [{ size: 0.42, groups: [{ size: 0.72 }, { size: 0.28 }] }, { size: 0.58 }],
};

export function openWalkthrough({ extension }: vscode.ExtensionContext): Thenable<unknown> {
  return vscode.commands.executeCommand('workbench.action.openWalkthrough', `${extension.id}#sample`);
}

/** What the walkthrough's buttons do. Each opens the sample if need be, so the steps work in any order. */
export async function showSampleTab(
  context: vscode.ExtensionContext,
  studies: Studies,
  panels: Panels,
  tab: Tab,
): Promise<void> {
  const table = await copySample(context);
  await showTableAside(table);
  const open = studies.sessionOf(vscode.Uri.file(table));
  const session = open?.study.train === undefined ? await startAudit(studies, table) : open;
  session.reveal(tab);
  await panels.show(session);
  // The steps are ticked by these contexts.
  void setContext('attrix.sample.tab', tab);
  if (tab === 'Probe') noticeEdit(session);
}

function noticeEdit(session: Session): void {
  const listening = session.onDidChange(() => {
    if (!session.activities.whatIf.state.value?.changes.length) return;
    listening.dispose();
    void setContext('attrix.sample.isProbed', true);
  });
}

const setContext = (key: string, value: unknown): Thenable<unknown> =>
  vscode.commands.executeCommand('setContext', key, value);

/** A table would open over the walkthrough, which is in the active group. A layout of the user's own stays. */
async function showTableAside(table: string): Promise<void> {
  if (vscode.window.visibleTextEditors.some(({ document }) => isSameFile(document.uri, table))) return;
  const { all, activeTabGroup } = vscode.window.tabGroups;
  const viewColumn =
    all.length === 1 ? vscode.ViewColumn.Two : all.find((group) => group !== activeTabGroup)?.viewColumn;
  if (all.length === 1) await vscode.commands.executeCommand('vscode.setEditorLayout', LAYOUT);
  await vscode.window.showTextDocument(vscode.Uri.file(table), { viewColumn, preview: false });
}
