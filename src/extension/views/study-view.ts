import * as vscode from 'vscode';
import { type CrowdAsk, crowdAskSchema } from '../../protocol/messages/crowd';
import { FILE_KEYS } from '../../protocol/study/sources';
import { choiceFor } from '../../protocol/options/game-choices';
import { type ToStudyView, updateBetween } from '../../protocol/messages/view-updates';
import { type FromStudyView, fromStudyViewSchema, type StudyState } from '../../protocol/messages/views';
import { writeCleanedCopy } from '../files/cleaned-copy';
import { chooseClientModels } from '../files/client-models';
import { crowdPart } from '../studies/crowds';
import { openRow, showTrainingRow } from '../cursor';
import { stemOf } from '../files/files';
import { drawGraph } from '../graph/commands';
import { pickDestination, pickSource } from '../files/pickers';
import { exportExplainer, saveReport } from '../files/save';
import { reportErrors } from '../report-errors';
import type { Session } from '../studies/session';
import type { Studies } from '../studies/studies';

/** How long a view waits for a row before it is told that the row is under way. */
const PATIENCE_MS = 60;

/** Joins a webview to a study: state flows out to it, and the user's wishes flow back. */
export class StudyView implements vscode.Disposable {
  private session?: Session;
  private vacancy?: string;
  private posted?: StudyState;
  private posting?: NodeJS.Timeout;
  private following?: vscode.Disposable;
  private readonly listening: vscode.Disposable;

  constructor(
    private readonly webview: vscode.Webview,
    private readonly studies: Studies,
  ) {
    this.listening = webview.onDidReceiveMessage((message: unknown) => {
      const ask = crowdAskSchema.safeParse(message).data;
      return ask ? this.postCrowd(ask) : reportErrors(() => this.receive(fromStudyViewSchema.parse(message)));
    });
  }

  /** Shows a study or, without one, offers to explain the table named `vacancy`. */
  show(session: Session | undefined, vacancy?: string): void {
    if (session === this.session && (session || vacancy === this.vacancy)) return;
    this.session = session;
    this.vacancy = vacancy;
    this.following?.dispose();
    this.following = session?.onDidChange(() => queueMicrotask(() => this.postSoon(session)));
    this.postAll();
  }

  dispose(): void {
    clearTimeout(this.posting);
    this.following?.dispose();
    this.listening.dispose();
  }

  private post(message: ToStudyView): void {
    void this.webview.postMessage(message);
  }

  /** A move of the cursor changes a dozen activities. If the row comes quickly, the page hears of all that at once. */
  private postSoon({ activities, leading }: Session): void {
    const { status, isOutdated } = activities[leading].state;
    const isAwaited = status === 'running' && isOutdated;
    if (isAwaited && this.posting) return;
    clearTimeout(this.posting);
    this.posting = setTimeout(() => this.postChanges(), isAwaited ? PATIENCE_MS : 0);
  }

  private postChanges(): void {
    const [before, after] = [this.posted, this.session?.state];
    this.posting = undefined;
    this.posted = after;
    const update = before && after && updateBetween(before, after);
    if (update) this.post(update);
  }

  private postCrowd(ask: CrowdAsk): void {
    const part = crowdPart(this.session?.activities.manyRows.state.value, ask);
    if (part) this.post(part);
  }

  private postAll(): void {
    this.posted = this.session?.state;
    this.post(
      this.session ? { type: 'show', state: this.session.state } : { type: 'clear', data: this.vacancy },
    );
  }

  private async receive(message: FromStudyView): Promise<unknown> {
    if (message.type === 'ready') return this.postAll();
    if (message.type === 'start') return vscode.commands.executeCommand('attrix.explain');
    if (message.type === 'openSample' || message.type === 'openWalkthrough')
      return vscode.commands.executeCommand(`attrix.${message.type}`);
    return this.session && act(message, this.session, this.studies);
  }
}

async function act(message: FromStudyView, session: Session, studies: Studies): Promise<unknown> {
  const { current: study, worker } = session;
  switch (message.type) {
    case 'run':
      // Whatever ended the job may have ended the inspection too.
      if (session.activities.inspect.state.status === 'failed') void session.run('inspect');
      return session.run(message.activity);
    case 'ask':
      return session.ask(message.activity, message.wish);
    case 'cancel':
      return session.activities[message.activity].cancel();
    case 'selectRow':
      return openRow(session, message.row);
    case 'turnPage':
      return session.turnPage(message.query);
    case 'explainAll':
      session.explainsAll = true;
      return session.run('manyRows');
    case 'set': {
      // A page may clear a file, but only the user's own choice names one.
      const namesFile = [...FILE_KEYS, 'clientModels'].includes(message.key) && message.value !== undefined;
      return namesFile ? undefined : session.set({ [message.key]: message.value });
    }
    case 'setGame':
      return session.chooseGame(choiceFor(message.key));
    case 'chooseFile':
      return session.set({ [message.key]: await pickSource(message.key, study.data) });
    case 'drawGraph':
      return drawGraph(session);
    case 'openPanel':
      return vscode.commands.executeCommand('attrix.showResults');
    case 'saveReport':
      return saveReport(session);
    case 'chooseClientModels':
      return chooseClientModels(session);
    case 'writeCleanedCopy':
      return writeCleanedCopy(session);
    case 'showTrainingRow':
      return showTrainingRow(session, message.row, message.isOfTrain ? study.train : undefined);
    case 'saveStudy':
      return studies.save(session);
    case 'saveManyRows': {
      const name = `${stemOf(study.data)}-attributions.csv`;
      const file = await pickDestination(study.data, name, { CSV: ['csv'], JSON: ['json'] });
      return worker.request('saveManyRows', { study, all: session.explainsAll, file }).result;
    }
    case 'exportExplainer':
      return exportExplainer(session, message.name);
    case 'saveChart': {
      const { name, content } = message;
      const filters = { [content.format.toUpperCase()]: [content.format] };
      const file = await pickDestination(
        study.data,
        `${stemOf(study.data)}-${name}.${content.format}`,
        filters,
      );
      return worker.request('saveChart', { study, file, content }).result;
    }
    default:
      return undefined;
  }
}
