import os from 'node:os';
import path from 'node:path';
import * as vscode from 'vscode';
import { isPythonModel } from '../../protocol/study/model-files';
import type { PythonChoice } from '../../protocol/messages/python';
import { filesOf } from '../../protocol/study/sources';
import type { Studies } from '../studies/studies';

/** The part of the Python extension's interface that names the selected interpreter. */
interface PythonExtension {
  environments: {
    getActiveEnvironmentPath(resource?: vscode.Uri): { path: string };
    resolveEnvironment(environment: {
      path: string;
    }): Promise<{ executable: { uri?: vscode.Uri } } | undefined>;
    onDidChangeActiveEnvironmentPath: vscode.Event<unknown>;
  };
}

/** Decides whether and where a model's code runs, and has studies start over when that changes. */
export class PythonChooser implements vscode.Disposable {
  private readonly subscriptions: vscode.Disposable[];
  private isFollowingSelection = false;

  constructor(private readonly studies: () => Studies) {
    this.subscriptions = [
      vscode.workspace.onDidGrantWorkspaceTrust(() => this.startOver()),
      vscode.workspace.onDidChangeConfiguration(
        (event) => event.affectsConfiguration('attrix.python') && this.startOver(),
      ),
    ];
  }

  /** Undefined in a workspace that is not trusted. */
  async choose(file: string): Promise<PythonChoice | undefined> {
    if (!vscode.workspace.isTrusted) return undefined;
    const uri = vscode.Uri.file(file);
    const folder = vscode.workspace.getWorkspaceFolder(uri)?.uri.fsPath ?? path.dirname(file);
    const set = vscode.workspace.getConfiguration('attrix').get('python', '').trim();
    if (set !== '') return { command: set.replace(/^~(?=[\\/])/, () => os.homedir()), folder };
    // A Python extension that fails leaves the interpreter on the path.
    return { command: await this.selected(uri).catch(() => undefined), folder };
  }

  dispose(): void {
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  private async selected(resource: vscode.Uri): Promise<string | undefined> {
    const extension = await vscode.extensions.getExtension<PythonExtension>('ms-python.python')?.activate();
    if (!extension) return undefined;
    const { environments } = extension;
    if (!this.isFollowingSelection)
      this.subscriptions.push(environments.onDidChangeActiveEnvironmentPath(() => this.startOver()));
    this.isFollowingSelection = true;
    const environment = await environments.resolveEnvironment(
      environments.getActiveEnvironmentPath(resource),
    );
    return environment?.executable.uri?.fsPath;
  }

  private startOver(): void {
    const { sessions, worker } = this.studies();
    const affected = sessions.filter(({ study }) => filesOf(study).some(isPythonModel));
    if (affected.length > 0) worker.restart();
    for (const session of affected) void session.load(session.study);
  }
}
