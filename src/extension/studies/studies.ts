import path from 'node:path';
import * as vscode from 'vscode';
import { InputError } from '../../protocol/errors';
import type { Study } from '../../protocol/options/options';
import { formatStudy, parseStudy } from '../../protocol/study/study-file';
import {
  filesBeside,
  isSameFile,
  onDisk,
  openDocument,
  readText,
  stemOf,
  STUDY_ENDING,
} from '../files/files';
import { Session } from './session';
import { StudyLink } from './link';
import type { WorkerClient } from '../jobs/worker-client';

const rememberedKey = (data: string): string => `study ${data}`;

/** The open studies, one for each table, and where studies are kept: in files, or remembered by the window. */
export class Studies implements vscode.Disposable {
  readonly sessions: Session[] = [];
  /** The study that the side bar shows. */
  active?: Session;
  private readonly links = new Map<Session, StudyLink>();
  private readonly changed = new vscode.EventEmitter<void>();
  /** Fires when a study opens, closes, becomes active or changes in any way. */
  readonly onDidChange = this.changed.event;

  constructor(
    readonly worker: WorkerClient,
    private readonly memento: vscode.Memento,
  ) {}

  sessionOf(data: vscode.Uri): Session | undefined {
    return this.sessions.find(({ study }) => isSameFile(data, study.data));
  }

  /** The study whose graph this is, the active one before others. */
  sessionUsing(graph: vscode.Uri): Session | undefined {
    const users = this.sessions.filter(
      ({ study }) => study.graph !== undefined && isSameFile(graph, study.graph),
    );
    return users.find((session) => session === this.active) ?? users[0];
  }

  /** Opens a study, in the place of any other on the same table. */
  open(study: Study, file?: string): Session {
    const present = this.sessionOf(vscode.Uri.file(study.data));
    const session = present && present.file === file ? present : this.create(study, present);
    if (file) this.link(session, file, study);
    void session.load(study);
    this.activate(session);
    return session;
  }

  async openFile(file: string): Promise<Session> {
    return this.open(await readStudy(file), file);
  }

  /** The study that was open on a table before a restart, unless it is gone or damaged. */
  async resume(data: string, file?: string): Promise<Session | undefined> {
    const study = file ? await readStudy(file).catch(() => undefined) : this.remembered(data);
    return this.sessionOf(vscode.Uri.file(data)) ?? (study && this.open(study, file));
  }

  activate(session: Session | undefined): void {
    this.active = session;
    this.changed.fire();
  }

  close(session: Session): void {
    // The side bar's list is redrawn a little later, so it may name a study that is closed already.
    if (!this.sessions.includes(session)) return;
    this.sessions.splice(this.sessions.indexOf(session), 1);
    this.links.get(session)?.dispose();
    this.links.delete(session);
    session.dispose();
    this.activate(this.active === session ? undefined : this.active);
  }

  /** The study last used on a table in this workspace. It is stored as a study file would be. */
  remembered(data: string): Study | undefined {
    try {
      const text = this.memento.get<string>(rememberedKey(data));
      return text === undefined ? undefined : parseStudy(text, data);
    } catch {
      return undefined;
    }
  }

  /** The study files beside a table that are about it. */
  async filesAbout(data: string): Promise<string[]> {
    const files = await filesBeside(data, 'study');
    const studies = await Promise.all(files.map((file) => readStudy(file).catch(() => undefined)));
    return files.filter((_, at) => studies[at] && isSameFile(vscode.Uri.file(data), studies[at].data));
  }

  async save(session: Session): Promise<void> {
    const { study } = session;
    const file = session.file ?? (await askWhereToSave(study));
    if (!file) return;
    if (openDocument(file)?.isDirty) {
      throw new InputError(
        `${path.basename(file)} has unsaved edits in the editor. Save or revert them first.`,
      );
    }
    const link = this.links.get(session);
    if (link) return link.save();
    await this.worker.request('saveText', { file, text: formatStudy(study, file) }).result;
    this.link(session, file, study);
  }

  /** Follows a study file that was saved in the editor. */
  async reload(file: vscode.Uri): Promise<void> {
    for (const link of this.links.values()) if (isSameFile(file, link.file)) await link.follow(true);
  }

  dispose(): void {
    for (const owned of [...this.links.values(), ...this.sessions]) owned.dispose();
    this.changed.dispose();
  }

  private link(session: Session, file: string, study: Study): void {
    this.links.get(session)?.dispose();
    this.links.set(session, new StudyLink(session, file, study));
  }

  private create(study: Study, replaced: Session | undefined): Session {
    if (replaced) this.close(replaced);
    const session = new Session(study, this.worker, this.sessions);
    let remembered: Study | undefined;
    session.onDidChange(() => {
      if (session.study !== remembered) {
        remembered = session.study;
        void this.memento.update(rememberedKey(remembered.data), formatStudy(remembered, remembered.data));
      }
      this.changed.fire();
    });
    this.sessions.push(session);
    return session;
  }
}

export async function readStudy(file: string): Promise<Study> {
  return parseStudy(await readText(file), file);
}

async function askWhereToSave({ data }: Study): Promise<string | undefined> {
  const defaultUri = vscode.Uri.file(path.join(path.dirname(data), stemOf(data) + STUDY_ENDING));
  const chosen = await vscode.window.showSaveDialog({ defaultUri, title: 'Save Study' });
  const file = chosen && onDisk(chosen);
  if (file === undefined || file.endsWith(STUDY_ENDING)) return file;
  throw new InputError(`A study's name must end in ${STUDY_ENDING}. Save it again under such a name.`);
}
