import * as vscode from 'vscode';
import { type ActivityName, activitySchema, type ActivityState } from '../../protocol/messages/views';
import type { Session } from '../studies/session';
import type { Studies } from '../studies/studies';
import type { List } from './list';

export interface JobItem extends vscode.TreeItem {
  session: Session;
  activity: ActivityName;
}

const ICONS = {
  idle: 'circle-outline',
  running: 'loading~spin',
  done: 'check',
  cancelled: 'circle-slash',
  failed: 'error',
};

/** Each study's running and latest jobs. */
export function listJobs(studies: Studies): List {
  return { items: () => studies.sessions.flatMap(jobsOf), events: [studies.onDidChange] };
}

export function jobsOf(session: Session): JobItem[] {
  const titles: Record<Exclude<ActivityName, 'inspect'>, string> = {
    row: `Explain row ${session.row}`,
    manyRows: 'Explain many rows',
    page: 'Predict all rows',
    games: `Compare games on row ${session.row}`,
    trust: `Test the explanation of row ${session.row}`,
    interactions: `Find interactions in row ${session.row}`,
    groups: 'Suggest groups',
    significance: 'Test attributions',
    audit: 'Audit the model',
    importance: 'Measure importance',
    drift: 'Explain the change',
    whatIf: `Explain row ${session.row} as edited`,
    counterfactuals: `Find counterfactuals of row ${session.row}`,
    dependence: 'Draw partial dependence',
    comparison: 'Compare',
    rowValues: 'Value rows',
    ruleValues: 'Value rules',
    clientValues: 'Value clients',
    fastshap: 'Train FastSHAP',
    inclusion: 'Test for label leakage',
    harsanyi: 'Train a HarsanyiNet',
    gp: 'Fit a Gaussian process',
    acquisition: 'Learn what to measure',
    pieceOrder: 'Learn where to look',
    nextFeature: 'Choose the next feature',
    pieces: 'Explain the image or text',
  };
  return activitySchema.options.flatMap((activity) => {
    const { state, seconds } = session.activities[activity];
    if (activity === 'inspect' || state.status === 'idle') return [];
    return {
      id: `${session.study.data} ${activity}`,
      label: titles[activity],
      description: `${describe(state, seconds)} · ${session.title}`,
      tooltip: state.message,
      iconPath: new vscode.ThemeIcon(ICONS[state.status]),
      contextValue: state.status,
      session,
      activity,
    };
  });
}

function describe({ status, progress }: ActivityState<unknown>, seconds: number): string {
  if (status === 'done') return seconds < 1 ? `${Math.round(1000 * seconds)} ms` : `${seconds.toFixed(1)} s`;
  return progress && progress.total > 1 ? `${Math.floor((100 * progress.done) / progress.total)}%` : status;
}
