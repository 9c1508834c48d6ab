import type { CrowdPart } from './crowd';
import type { ActivityName, ActivityState, StudyState } from './views';

/** `kept` names the activities that come without their value, since the page has it and need not draw it again. */
export interface Update {
  type: 'update';
  changes: Partial<StudyState>;
  kept: ActivityName[];
}

export type ToStudyView =
  | { type: 'show'; state: StudyState }
  | Update
  | CrowdPart
  /** There is no study to show. `data` names the open table that could have one. */
  | { type: 'clear'; data?: string };

type AnyState = ActivityState<unknown>;

/** What a page that has `before` must be told, if anything. */
export function updateBetween(before: StudyState, after: StudyState): Update | undefined {
  const { info, ...activities } = after;
  const changes: Record<string, unknown> =
    JSON.stringify(info) === JSON.stringify(before.info) ? {} : { info };
  const kept: ActivityName[] = [];
  for (const [name, state] of Object.entries(activities) as [ActivityName, AnyState][]) {
    if (state === before[name]) continue;
    const isKept = state.value === before[name].value;
    changes[name] = isKept ? { ...state, value: undefined } : state;
    if (isKept) kept.push(name);
  }
  return Object.keys(changes).length > 0 ? { type: 'update', changes, kept } : undefined;
}

export function updated(state: StudyState, { changes, kept }: Update): StudyState {
  const restored = kept.map((name) => [name, { ...changes[name], value: state[name].value }]);
  return { ...state, ...changes, ...Object.fromEntries(restored) } as StudyState;
}
