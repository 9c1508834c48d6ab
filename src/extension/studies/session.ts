import * as vscode from 'vscode';
import { parseGraph } from '../../causal/text/parse';
import type { GameChoice } from '../../protocol/options/game-choices';
import type { Layout } from '../../protocol/layout';
import { optionsSchema, type Study } from '../../protocol/options/options';
import { piecesKindOf } from '../../protocol/study/pieces-sources';
import { filesOf, studySourcesSchema } from '../../protocol/study/sources';
import type { PageQuery, ResultOf } from '../../protocol/messages/requests';
import { validate } from '../../protocol/study/validate';
import {
  type ActivityName,
  activitySchema,
  ROW_ACTIVITIES,
  type Spotlight,
  type StudyInfo,
  type StudyState,
  type Tab,
} from '../../protocol/messages/views';
import { Activity } from './activity';
import { distinctName } from './distinct-name';
import { isGraphFile, openDocument } from '../files/files';
import { watchFiles } from '../files/watch';
import type { WorkerClient } from '../jobs/worker-client';

type Activities = { [Name in ActivityName]: Activity<Name> };

/**
 * An open study: its settings, the chosen row, and the results that its views show. A change explains the
 * row again and marks all else as outdated. Whichever view is in sight then asks for what it needs.
 */
export class Session implements vscode.Disposable {
  readonly activities: Activities;
  private readonly changed = new vscode.EventEmitter<keyof StudyState>();
  readonly onDidChange = this.changed.event;

  row = 0;
  explainsAll = false;
  private query: PageQuery = { offset: 0, sortBy: 0, descending: false };
  private readonly wishes: Partial<Record<ActivityName, unknown>> = {};
  private spotlight?: Spotlight;
  private saved?: { file: string; study: Study };
  private watcher?: vscode.Disposable;
  /** What the graph said when the results were asked for. */
  private graphMeaning?: string;

  constructor(
    public study: Study,
    readonly worker: WorkerClient,
    /** All open studies, whose titles must differ. */
    private readonly open: readonly Session[] = [],
  ) {
    const entries = activitySchema.options.map((name) => [
      name,
      new Activity(name, worker, () => this.changed.fire(name)),
    ]);
    this.activities = Object.fromEntries(entries) as Activities;
  }

  get title(): string {
    return distinctName(
      this.study.data,
      this.open.map(({ study }) => study.data),
    );
  }

  get file(): string | undefined {
    return this.saved?.file;
  }

  /** The activity that explains the chosen row. It runs whether or not a view is in sight. */
  get leading(): 'row' | 'pieces' {
    return piecesKindOf(this.study) ? 'pieces' : 'row';
  }

  /** The study with its graph as it stands in the editor, saved or not. */
  get current(): Study {
    const { graph } = this.study;
    return {
      ...this.study,
      graphText: graph && isGraphFile(graph) ? openDocument(graph)?.getText() : undefined,
    };
  }

  get info(): StudyInfo {
    const { study, row, file, spotlight } = this;
    const hasChanges = JSON.stringify(study) !== JSON.stringify(this.saved?.study);
    return {
      study,
      row,
      file,
      hasChanges,
      spotlight,
      isDataEdited: openDocument(study.data)?.isDirty ?? false,
    };
  }

  get state(): StudyState {
    const results = Object.fromEntries(
      activitySchema.options.map((name) => [name, this.activities[name].state]),
    );
    return { ...results, info: this.info } as StudyState;
  }

  async load(study: Study): Promise<void> {
    this.study = study;
    this.watcher?.dispose();
    this.watcher = watchFiles(filesOf(study), () => this.noticeFiles());
    this.graphMeaning = meaningOf(this.current.graphText);
    const wasAudited = ['running', 'done'].includes(this.activities.audit.state.status);
    const loading = [
      this.run('inspect'),
      this.renew(activitySchema.options.filter((name) => name !== 'inspect')),
    ];
    // The findings stay in the Problems panel, whichever tab is in sight.
    if (wasAudited && study.model !== undefined) void this.run('audit');
    await Promise.all(loading);
  }

  /** Sets sources and options by their keys. Undefined restores a default. */
  set(changes: Record<string, unknown>): Promise<void> {
    const { options, ...sources } = this.study;
    const describe = ([key]: string[]): string => `The option "${key}"`;
    this.explainsAll = false;
    return this.load({
      ...validate(studySourcesSchema, { ...sources, ...changes }, describe),
      options: validate(optionsSchema, { ...options, ...changes }, describe),
    });
  }

  /** Options that only made sense in the game before go with it. */
  chooseGame({ game, asymmetric }: GameChoice): Promise<void> {
    return this.set({ game, asymmetric: asymmetric || undefined, method: undefined, outcome: undefined });
  }

  /** Explains again if the graph in the editor says something new. Moving a node says nothing new. */
  noticeGraph(): void {
    const meaning = meaningOf(this.current.graphText);
    if (meaning === this.graphMeaning) return;
    this.graphMeaning = meaning;
    void this.renew(activitySchema.options.filter((name) => !['inspect', 'page', 'audit'].includes(name)));
  }

  run(name: ActivityName): Promise<void> {
    // Each request takes what it needs of these.
    const study = name === 'audit' ? forAudit(this.study) : this.current;
    const params = { study, row: this.row, query: this.query, all: this.explainsAll };
    return this.activities[name].start({ ...params, wish: this.wishes[name] });
  }

  ask(name: ActivityName, wish: unknown): Promise<void> {
    this.wishes[name] = wish;
    return this.run(name);
  }

  /** A result, whole or in part, unless it answers an earlier question. */
  result<Name extends ActivityName>(name: Name): ResultOf<Name> | undefined {
    const { value, isOutdated } = this.activities[name].state;
    return isOutdated ? undefined : value;
  }

  /** Undefined if the table cannot be read, which the study's own jobs report. */
  layoutOf(file: string, rows: number[]): Promise<Layout | undefined> {
    return this.worker.request('layout', { file, rows, reading: this.study }).result.catch(() => undefined);
  }

  /** Turns the panel to a tab, now or when it opens. */
  reveal(tab: Tab, subject?: string): void {
    this.spotlight = { tab, subject, serial: (this.spotlight?.serial ?? 0) + 1 };
    this.announce();
  }

  async selectRow(row: number): Promise<void> {
    const { status } = this.activities[this.leading].state;
    if (row === this.row && (status === 'running' || status === 'done')) return;
    this.row = row;
    await this.renew(ROW_ACTIVITIES);
  }

  turnPage(query: PageQuery): Promise<void> {
    this.query = query;
    return this.run('page');
  }

  /** Stops what only the panel shows. */
  rest(): void {
    for (const name of activitySchema.options) {
      const isOver = this.activities[name].state.status !== 'running';
      if (!isOver && !['inspect', this.leading, 'audit'].includes(name)) this.activities[name].outdate();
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
    for (const activity of Object.values(this.activities)) activity.outdate();
  }

  /** Hovers show importances with no view in sight, so those are asked for at once. */
  private noticeFiles(): void {
    const hadImportance = this.activities.importance.state.status !== 'idle';
    void this.load(this.study);
    if (hadImportance) void this.run('importance');
  }

  private renew(names: readonly ActivityName[]): Promise<void> {
    this.announce();
    // Pairs and certified ranks are dear, so each new question must ask for them again.
    this.wishes.pieces = undefined;
    const explained = this.study.model === undefined ? Promise.resolve() : this.run(this.leading);
    for (const name of names) if (name !== this.leading) this.activities[name].outdate();
    return explained;
  }
}

/** Only what an audit reads, so that its saved result outlives changes to all else. */
export function forAudit({ options, ...sources }: Study): Study {
  const { seed, silence, class: output } = options;
  const unread = { background: undefined, graph: undefined, new: undefined, otherModel: undefined };
  return { ...sources, ...unread, options: { seed, silence, class: output } };
}

function meaningOf(graphText: string | undefined): string | undefined {
  if (graphText === undefined) return undefined;
  const { nodes, edges, problems } = parseGraph(graphText);
  return JSON.stringify([
    nodes.map(({ name, latent, columns }) => [name, latent, columns]).sort(),
    edges.map(({ from, to, kind, unsettled }) => [from, to, kind, unsettled]).sort(),
    problems.map(({ message }) => message),
  ]);
}
