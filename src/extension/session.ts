import path from 'node:path';
import * as vscode from 'vscode';
import { filesOf, optionsSchema, sourcesSchema, type Study } from '../protocol/options';
import type { PageQuery, ParamsOf } from '../protocol/requests';
import { validate } from '../protocol/validate';
import { type ActivityName, activitySchema, type StudyInfo, type StudyState } from '../protocol/views';
import { Activity } from './activity';
import { isSameFile, watchFiles } from './files';
import type { WorkerClient } from './worker-client';

type Activities = { [Name in ActivityName]: Activity<Name> };

/** An open study: its settings, the chosen row, and the results that its views show. */
export class Session implements vscode.Disposable {
  readonly activities: Activities;
  private readonly changed = new vscode.EventEmitter<keyof StudyState>();
  readonly onDidChange = this.changed.event;

  row = 0;
  explainsAll = false;
  private query: PageQuery = { offset: 0, sortBy: 0, descending: false };
  /** The activities that some view has asked for. They run again whenever the study changes. */
  private readonly wanted = new Set<ActivityName>(['inspect', 'row']);
  private saved?: { file: string; study: Study };
  private watcher?: vscode.Disposable;

  constructor(
    public study: Study,
    readonly worker: WorkerClient,
  ) {
    const entries = activitySchema.options.map((name) => [
      name,
      new Activity(name, worker, () => this.changed.fire(name)),
    ]);
    this.activities = Object.fromEntries(entries) as Activities;
  }

  get title(): string {
    return path.basename(this.study.data);
  }

  get file(): string | undefined {
    return this.saved?.file;
  }

  get info(): StudyInfo {
    const { study, row, file } = this;
    const document = vscode.workspace.textDocuments.find(({ uri }) => isSameFile(uri, study.data));
    const hasChanges = JSON.stringify(study) !== JSON.stringify(this.saved?.study);
    return { study, row, file, hasChanges, isDataEdited: document?.isDirty ?? false };
  }

  get state(): StudyState {
    const results = Object.fromEntries(
      activitySchema.options.map((name) => [name, this.activities[name].state]),
    );
    return { ...results, info: this.info } as StudyState;
  }

  /** Makes `study` the present one and runs everything that is shown again. */
  async load(study: Study): Promise<void> {
    this.study = study;
    this.watcher?.dispose();
    this.watcher = watchFiles(filesOf(study), () => void this.load(this.study));
    this.announce();
    await Promise.all([...this.wanted].map((name) => this.run(name)));
  }

  /** Sets one source or option. Undefined restores its default. */
  set(key: string, value: unknown): Promise<void> {
    const { options, ...sources } = this.study;
    const describe = (): string => `The option "${key}"`;
    this.explainsAll = false;
    return this.load({
      ...validate(sourcesSchema, { ...sources, [key]: value }, describe),
      options: validate(optionsSchema, { ...options, [key]: value }, describe),
    });
  }

  run<Name extends ActivityName>(name: Name): Promise<void> {
    const { study, row, query, explainsAll: all } = this;
    const params: { [Key in ActivityName]: ParamsOf<Key> } = {
      inspect: { study },
      row: { study, row },
      overview: { study, all },
      page: { study, query },
    };
    this.wanted.add(name);
    return this.activities[name].start(params[name]);
  }

  async selectRow(row: number): Promise<void> {
    const { status } = this.activities.row.state;
    if (row === this.row && (status === 'running' || status === 'done')) return;
    this.row = row;
    this.announce();
    await this.run('row');
  }

  turnPage(query: PageQuery): Promise<void> {
    this.query = query;
    return this.run('page');
  }

  /** Stops what only the panel shows. */
  rest(): void {
    for (const name of this.wanted) {
      if (name === 'inspect' || name === 'row') continue;
      this.wanted.delete(name);
      this.activities[name].reset();
    }
  }

  markSaved(file: string, study: Study): void {
    this.saved = { file, study };
    this.announce();
  }

  announce(): void {
    this.changed.fire('info');
  }

  dispose(): void {
    this.changed.dispose();
    this.watcher?.dispose();
    for (const activity of Object.values(this.activities)) activity.reset();
  }
}
