import type { Session } from '../studies/session';

/* What a graph's nodes show: a row's attributions or the shares of a change, whichever was asked for last. */

interface Subject {
  isChange: boolean;
  /** The row and game, the last place revealed, and whether drift was running, when the study was last seen. */
  row: string;
  serial?: number;
  isRunning: boolean;
}

const subjects = new WeakMap<Session, Subject>();

export function showsChange(session: Session): boolean {
  const { model, new: newData } = session.study;
  return newData !== undefined && (model === undefined || (subjects.get(session)?.isChange ?? false));
}

export function setSubject(session: Session, isChange: boolean): void {
  subjects.set(session, { ...describe(session), isChange });
  session.announce();
}

/** Works out from a change in the study what the user has asked for. */
export function noticeSubject(session: Session): void {
  const now = describe(session);
  const before = subjects.get(session) ?? { ...now, isChange: false, serial: undefined, isRunning: false };
  let { isChange } = before;
  if (now.row !== before.row) isChange = false;
  else if (now.serial !== before.serial) isChange = session.info.spotlight?.tab === 'Drift';
  else if (now.isRunning && !before.isRunning) isChange = true;
  subjects.set(session, { ...now, isChange });
}

function describe({ row, study: { options }, info, activities }: Session): Omit<Subject, 'isChange'> {
  return {
    row: [row, options.game, options.asymmetric].join(),
    serial: info.spotlight?.serial,
    isRunning: activities.drift.state.status === 'running',
  };
}
