import { setImmediate as nextTurn } from 'node:timers/promises';
import * as vscode from 'vscode';
import type { Core } from './core';
import type { Session } from './studies/session';

/** Each is a file of its own in dist, and is loaded in a turn of its own, so that other extensions get theirs. */
const PIECES = [
  (): Promise<unknown> => import('../protocol/study/sources'),
  (): Promise<unknown> => import('../protocol/options/options'),
  (): Promise<unknown> => import('../protocol/study/study-file'),
  (): Promise<unknown> => import('../causal/text/parse'),
];

/** The core, which is loaded on first use. Until then, no study is open. */
export class LazyCore implements vscode.Disposable {
  private loading?: Promise<Core>;
  private core?: Core;
  private readonly changed = new vscode.EventEmitter<void>();
  /** Fires when the studies do. */
  readonly onDidChange = this.changed.event;

  constructor(private readonly context: vscode.ExtensionContext) {}

  get sessions(): readonly Session[] {
    return this.core?.studies.sessions ?? [];
  }

  load(): Promise<Core> {
    return (this.loading ??= this.loadInPieces());
  }

  dispose(): void {
    this.changed.dispose();
  }

  private async loadInPieces(): Promise<Core> {
    for (const loadPiece of PIECES) {
      await loadPiece();
      await nextTurn();
    }
    const { createCore } = await import('./core');
    await nextTurn();
    this.core = createCore(this.context);
    this.core.studies.onDidChange(() => this.changed.fire());
    return this.core;
  }
}
