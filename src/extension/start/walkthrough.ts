import * as vscode from 'vscode';
import type { Tab } from '../../protocol/messages/views';
import { openRow } from '../cursor';
import { visibleEditor } from '../files/files';
import { copySample } from './sample';
import type { Session } from '../studies/session';
import { startAudit } from './study';
import type { Studies } from '../studies/studies';
import type { Panels } from '../views/panels';

/** The walkthrough above the table, and the results beside both. */
const LAYOUT = {
  orientation: 0,
  groups: [{ size: 0.42, groups: [{ size: 0.72 }, { size: 0.28 }] }, { size: 0.58 }],
};

const execute = (command: string, ...values: unknown[]): Thenable<unknown> =>
  vscode.commands.executeCommand(command, ...values);

/** What the buttons of the walkthrough in package.json do, and the contexts that tick its steps. */
export class Walkthrough {
  private wasOpened = false;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly studies: Studies,
    private readonly panels: Panels,
  ) {}

  /** The editor says no more of its own pages than that they have no input. */
  get isActive(): boolean {
    const tab = vscode.window.tabGroups.activeTabGroup.activeTab;
    return this.wasOpened && tab !== undefined && tab.input === undefined;
  }

  async open(): Promise<void> {
    this.wasOpened = true;
    await execute('workbench.action.openWalkthrough', `${this.context.extension.id}#sample`);
  }

  /** Opens the sample if need be, so the steps work in any order. */
  async show(tab: Tab): Promise<void> {
    const table = await copySample(this.context);
    await showAside(table);
    const open = this.studies.sessionOf(vscode.Uri.file(table));
    const session = open?.study.train === undefined ? await startAudit(this.studies, table) : open;
    // The steps speak of the first row, which the cursor may have left.
    if (session === open) await openRow(session, 0);
    await this.panels.show(session, tab);
    void execute('setContext', 'attrix.sample.tab', tab);
    if (tab === 'Probe') noticeEdit(session);
  }
}

function noticeEdit(session: Session): void {
  const listening = session.onDidChange(() => {
    if (!session.activities.whatIf.state.value?.changes.length) return;
    listening.dispose();
    void execute('setContext', 'attrix.sample.isProbed', true);
  });
}

/** A table would open over the walkthrough, which is in the active group. A layout of the user's own stays. */
async function showAside(table: string): Promise<void> {
  if (visibleEditor(table)) return;
  const isUndivided = vscode.window.tabGroups.all.length === 1;
  if (isUndivided) await execute('vscode.setEditorLayout', LAYOUT);
  const viewColumn = isUndivided ? vscode.ViewColumn.Two : vscode.ViewColumn.Beside;
  await vscode.window.showTextDocument(vscode.Uri.file(table), { viewColumn, preview: false });
}
