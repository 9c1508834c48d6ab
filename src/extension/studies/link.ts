import { createHash } from 'node:crypto';
import path from 'node:path';
import * as vscode from 'vscode';
import { isSame, mergeStudies } from '../../protocol/study/merge-studies';
import type { Study } from '../../protocol/options/options';
import { formatStudy, parseStudy } from '../../protocol/study/study-file';
import { listOf } from '../../protocol/words';
import { exists } from '../files/files';
import { withoutLinks } from '../plain-text';
import { reportErrors } from '../report-errors';
import type { Session } from './session';
import { watchFiles } from '../files/watch';

const TAKE_THEIRS = "Take the File's";

interface Found {
  text: string;
  digest: string;
  study: Study;
}

/** Keeps an open study in step with its file, which another window, a script or Git may write too. */
export class StudyLink implements vscode.Disposable {
  private readonly watcher: vscode.Disposable;
  /** Reading and saving take turns, so that a save is never taken for another's change. */
  private turn: Promise<unknown> = Promise.resolve();
  private isClosed = false;

  constructor(
    private readonly session: Session,
    readonly file: string,
    /** What the file held when it was last read or written. */
    private base: Study,
  ) {
    session.markSaved(file, base);
    this.watcher = watchFiles([file], () => void reportErrors(() => this.follow()));
  }

  /** Takes in the file's changes and keeps the unsaved ones. An edit that the user has just made in it `isLater`. */
  follow(isLater = false): Promise<void> {
    return this.inTurn(async () => {
      const found = await this.read();
      if (found) this.takeIn(found.study, isLater);
    });
  }

  save(): Promise<void> {
    const { session, file } = this;
    return this.inTurn(async () => {
      const found = await this.read();
      // Another's value is overwritten only after the user has heard of it.
      if (found && this.takeIn(found.study, false).length > 0) return;
      const { study } = session;
      const text = formatStudy(study, file, found?.text);
      await session.worker.request('saveText', { file, text, replaces: found?.digest }).result;
      session.markSaved(file, (this.base = study));
    });
  }

  dispose(): void {
    this.isClosed = true;
    this.watcher.dispose();
  }

  private inTurn(act: () => Promise<void>): Promise<void> {
    const acting = this.turn.then(act);
    this.turn = acting.catch(() => undefined);
    return acting;
  }

  /** A file that is gone or empty has nothing to lose. One that is damaged has, and is refused. */
  private async read(): Promise<Found | undefined> {
    if (!(await exists(this.file))) return undefined;
    const bytes = await vscode.workspace.fs.readFile(vscode.Uri.file(this.file));
    const text = await vscode.workspace.decode(bytes);
    if (text.trim() === '') return undefined;
    const digest = createHash('sha256').update(bytes).digest('hex');
    return { text, digest, study: parseStudy(text, this.file) };
  }

  /** Returns the keys on which this window and the file disagree. */
  private takeIn(theirs: Study, isLater: boolean): string[] {
    const { session, base } = this;
    if (isSame(theirs, base)) return [];
    const asTheirs = (): Study => mergeStudies(base, theirs, session.study).study;
    const { study, conflicts } = mergeStudies(base, session.study, theirs);
    this.base = theirs;
    this.show(isLater ? asTheirs() : study);
    if (isLater || conflicts.length === 0) return [];

    const warning =
      `${path.basename(this.file)} was changed elsewhere, and disagrees with this window on ${listOf(conflicts, 5)}. ` +
      "Nothing is overwritten yet. Save the study to keep this window's.";
    void vscode.window
      .showWarningMessage(withoutLinks(warning), TAKE_THEIRS)
      .then((choice) => choice === TAKE_THEIRS && this.base === theirs && this.show(asTheirs()));
    return conflicts;
  }

  private show(study: Study): void {
    if (this.isClosed) return;
    const { session, file, base } = this;
    session.markSaved(file, base);
    void session.load(isSame(study, base) ? base : study);
  }
}
